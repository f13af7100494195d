# shellcheck shell=bash
# Installs what the scripts need. Each function does nothing where its part is already there, and talks on stderr only.

say() { printf 'macbs: %s\n' "$*" >&2; }

has() { command -v "$1" >/dev/null; }

apt_get() {
  local run=(env DEBIAN_FRONTEND=noninteractive apt-get -qq -o DPkg::Lock::Timeout=120 "$@")
  has apt-get || return 1
  if ((EUID == 0)); then "${run[@]}"; else has sudo && sudo "${run[@]}"; fi </dev/null >&2
}

# One broken source fails the update, but seldom the installation, so the result is not checked.
update_package_lists() {
  [[ -n ${package_lists_updated:-} ]] || apt_get update || true
  package_lists_updated=yes
}

need_packages() {
  local package missing=()
  for package; do
    [[ $(dpkg-query -W -f '${db:Status-Status}' "$package" 2>/dev/null) == installed* ]] || missing+=("$package")
  done
  ((${#missing[@]})) || return 0
  say "installing ${missing[*]} with apt-get"
  update_package_lists
  apt_get install -y --no-install-recommends "${missing[@]}" && return
  say "could not install ${missing[*]}; install that, or its equivalent on this system, and try again"
  return 1
}

# For tools whose package has their name.
need_commands() {
  local name missing=()
  for name; do has "$name" || missing+=("$name"); done
  need_packages "${missing[@]}"
}

has_dotnet_sdk() { has dotnet && [[ $'\n'$(dotnet --list-sdks 2>/dev/null) == *$'\n'1[0-9].* ]]; }

need_dotnet_sdk() {
  # The last setting lets the SDK run without ICU, which minimal systems lack.
  export DOTNET_CLI_TELEMETRY_OPTOUT=1 DOTNET_NOLOGO=1 DOTNET_CLI_UI_LANGUAGE=en DOTNET_SYSTEM_GLOBALIZATION_INVARIANT=1
  has_dotnet_sdk && return
  local folder=${DOTNET_INSTALL_DIR:-$HOME/.dotnet}
  if ! PATH=$folder:$PATH has_dotnet_sdk; then
    say "the .NET 10 SDK is missing"
    update_package_lists
    if apt-cache show dotnet-sdk-10.0 &>/dev/null && need_packages dotnet-sdk-10.0 && has_dotnet_sdk; then return; fi
    say "installing the .NET 10 SDK in $folder with Microsoft's dotnet-install.sh"
    has curl || need_packages curl ca-certificates || return
    local installer
    installer=$(mktemp)
    { curl -fsSL https://dot.net/v1/dotnet-install.sh -o "$installer" && bash "$installer" --channel 10.0 --install-dir "$folder" >&2; } || true
    rm -f "$installer"
  fi
  export PATH=$folder:$PATH DOTNET_ROOT=$folder
  has_dotnet_sdk && return
  say "could not install the .NET 10 SDK; see https://learn.microsoft.com/dotnet/core/install/linux"
  return 1
}

# The runtime package's name differs between the releases of Debian and Ubuntu.
need_cyclone_dds() {
  [[ $(PATH=$PATH:/sbin:/usr/sbin ldconfig -p 2>/dev/null) == *libddsc.so* ]] && return
  local package
  update_package_lists
  package=$(apt-cache pkgnames libddsc 2>/dev/null | grep -E '^libddsc[0-9]+[a-z0-9]*$' | sort | tail -n 1) || true
  [[ -n $package ]] && need_packages "$package" && return
  say "could not install the Cyclone DDS library (libddsc), by which macbs speaks ROS 2"
  return 1
}

need_linker() {
  local missing=()
  has clang || has gcc || missing+=(gcc)
  has objcopy || has llvm-objcopy || missing+=(binutils)
  [[ -e /usr/include/stdio.h ]] || missing+=(libc6-dev)
  [[ -e /usr/include/zlib.h ]] || missing+=(zlib1g-dev)
  need_packages "${missing[@]}"
}
