using System.Text.RegularExpressions;
using Mono.Cecil;

namespace MaCbs.Cli.Tests;

/// <summary>One type's use of another, with the folders that declare them. A project's own folder is ".".</summary>
internal sealed record TypeUse(string Folder, string Type, string UsedFolder, string UsedType);

/// <summary>Reads which of a project's folders use which. A subfolder counts as part of its folder.</summary>
internal static partial class SourceLayout
{
    public static IEnumerable<TypeUse> Uses(string projectFolder, string assemblyFile)
    {
        var declarations = Declarations(projectFolder).ToList();
        var folders = declarations.DistinctBy(each => each.Type).ToDictionary(each => each.Type, each => each.Folder);
        using var module = ModuleDefinition.ReadModule(assemblyFile);
        var uses =
            from use in CompiledUses(module).Concat(UsesOfConstants(module, declarations))
            where folders.ContainsKey(use.User) && folders.ContainsKey(use.Used)
            where folders[use.Used] != folders[use.User]
            select new TypeUse(folders[use.User], use.User, folders[use.Used], use.Used);
        return uses.Distinct().ToList();
    }

    private static IEnumerable<(string User, string Used)> CompiledUses(ModuleDefinition module) =>
        from type in module.GetTypes()
        from used in Mentions(type).SelectMany(Parts)
        select (NameOf(type), NameOf(used));

    // The compiler inlines constants and the members of enums, so only the source shows who uses them.
    private static IEnumerable<(string User, string Used)> UsesOfConstants(
        ModuleDefinition module, List<DeclaredType> declarations)
    {
        var owners = module.GetTypes()
            .SelectMany(type => type.Fields)
            .Where(field => field.HasConstant && !field.IsPrivate)
            .ToLookup(field => $"{field.DeclaringType.Name}.{field.Name}", field => NameOf(field.DeclaringType));
        return
            from declaration in declarations
            from access in MemberAccess().Matches(declaration.Code)
            from owner in owners[access.Groups[1].Value]
            select (declaration.Type, owner);
    }

    private static IEnumerable<DeclaredType> Declarations(string projectFolder) =>
        from file in Directory.EnumerateFiles(projectFolder, "*.cs", SearchOption.AllDirectories)
        let code = Comment().Replace(File.ReadAllText(file), "")
        let parts = Path.GetRelativePath(projectFolder, file).Split('/')
        from declaration in Declaration().Matches(code)
        let type = $"{Namespace().Match(code).Groups[1]}.{declaration.Groups[1]}"
        select new DeclaredType(type, parts.Length > 1 ? parts[0] : ".", code);

    private static string NameOf(TypeReference type) =>
        type.DeclaringType is { } outer ? NameOf(outer) : $"{type.Namespace}.{type.Name.Split('`')[0]}";

    private static IEnumerable<TypeReference> Mentions(TypeDefinition type) =>
    [
        type.BaseType,
        .. type.Interfaces.Select(implemented => implemented.InterfaceType),
        .. type.Fields.Select(field => field.FieldType),
        .. type.Methods.SelectMany(Mentions),
        .. type.Methods.Where(method => method.HasBody).SelectMany(method => method.Body.Instructions).SelectMany(step => Mentions(step.Operand)),
    ];

    private static IEnumerable<TypeReference> Mentions(object operand) => operand switch
    {
        TypeReference type => [type],
        FieldReference field => [field.DeclaringType],
        GenericInstanceMethod method => [.. method.GenericArguments, .. Mentions(method.ElementMethod)],
        MethodReference method => [method.DeclaringType, method.ReturnType, .. method.Parameters.Select(parameter => parameter.ParameterType)],
        _ => [],
    };

    private static IEnumerable<TypeReference> Parts(TypeReference type) => type switch
    {
        null or GenericParameter => [],
        GenericInstanceType generic => [generic.ElementType, .. generic.GenericArguments.SelectMany(Parts)],
        TypeSpecification wrapper => Parts(wrapper.ElementType),
        _ => [type],
    };

    [GeneratedRegex(@"^(?:public|internal) (?:[a-z]+ )*(?:class|record|struct|enum|interface) (\w+)", RegexOptions.Multiline)]
    private static partial Regex Declaration();

    [GeneratedRegex(@"^namespace ([\w.]+);", RegexOptions.Multiline)]
    private static partial Regex Namespace();

    [GeneratedRegex(@"^ *//.*", RegexOptions.Multiline)]
    private static partial Regex Comment();

    // A lookahead, so that A.B.C gives both A.B and B.C.
    [GeneratedRegex(@"\b(?=(\w+\.\w+))")]
    private static partial Regex MemberAccess();

    /// <param name="Code">The whole file that declares the type, without its comments.</param>
    private sealed record DeclaredType(string Type, string Folder, string Code);
}
