// For the GNOME Shell extension. GNOME 43 runs the JavaScript of 2022.

const names = words => words.trim().split(/\s+/);
const errors = names(`
    constructor-super eqeqeq no-const-assign no-dupe-class-members no-dupe-keys no-duplicate-imports
    no-empty no-eval no-fallthrough no-implicit-globals no-import-assign no-new-func no-redeclare
    no-self-assign no-sequences no-shadow no-sparse-arrays no-trailing-spaces no-undef
    no-unreachable no-unsafe-finally no-unsafe-optional-chaining no-unused-expressions
    no-unused-vars no-useless-escape no-var prefer-const require-yield semi use-isnan valid-typeof`);
const readOnly = words => Object.fromEntries(names(words).map(name => [name, 'readonly']));

export default [
    {
        languageOptions: {ecmaVersion: 2022, globals: readOnly('global TextDecoder TextEncoder')},
        rules: {
            ...Object.fromEntries(errors.map(rule => [rule, 'error'])),
            'indent': ['error', 4],
            'max-len': ['error', 100],
            'quotes': ['error', 'single', {avoidEscape: true}],
        },
    },
    {files: ['**/before-45/*'], languageOptions: {globals: readOnly('imports logError')}},
    {
        files: ['**/before-45/extension.js'],
        languageOptions: {sourceType: 'script'},
        rules: {'no-implicit-globals': 'off', 'no-unused-vars': ['error', {vars: 'local'}]},
    },
];
