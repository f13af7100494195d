import { readFileSync, readdirSync } from 'node:fs';
import js from '@eslint/js';
import { parse } from 'espree';
import globals from 'globals';

const PAGES = 'src/MaCbs.Views/Pages';

/** The names that a classic script declares for all the scripts of its page. */
function globalsOf(file) {
  const { body } = parse(readFileSync(`${PAGES}/${file}`, 'utf8'), { ecmaVersion: 'latest' });
  const namesOf = pattern => pattern.name ?? (pattern.elements ?? pattern.properties.map(each => each.value)).flatMap(namesOf);
  return body.flatMap(statement => (statement.declarations ?? [statement])
    .filter(declaration => declaration.id)
    .flatMap(declaration => namesOf(declaration.id))
    .map(name => [name, statement.kind === 'let' ? 'writable' : 'readonly']));
}

const shared = Object.fromEntries(readdirSync(PAGES).filter(file => file.endsWith('.js')).flatMap(globalsOf));

export default [
  js.configs.recommended,
  {
    languageOptions: { globals: { ...globals.browser, ...shared } },
    rules: { eqeqeq: 'error', 'no-var': 'error', 'no-eval': 'error', 'no-implied-eval': 'error' },
  },
  {
    files: [`${PAGES}/*.js`],
    languageOptions: { sourceType: 'script' },
    rules: { 'no-redeclare': ['error', { builtinGlobals: false }], 'no-unused-vars': ['error', { vars: 'local' }] },
  },
];
