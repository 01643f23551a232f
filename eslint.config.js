const js = require('@eslint/js')
const { defineConfig } = require('eslint/config')
const globals = require('globals')
const ts = require('typescript-eslint')

module.exports = defineConfig(
  { ignores: ['lib', 'data', 'src/model', 'src/types'] },
  js.configs.recommended,
  {
    rules: {
      'no-restricted-syntax': [
        'error',
        { selector: 'ObjectExpression > SpreadElement > ObjectExpression', message: 'List these properties in place.' },
      ],
    },
  },
  {
    files: ['**/*.js'],
    languageOptions: { sourceType: 'commonjs', globals: globals.node },
    rules: { 'no-unused-vars': ['error', { ignoreRestSiblings: true }] },
  },
  { files: ['tests/**'], languageOptions: { globals: { ...globals.jest, workerGlobal: 'readonly' } } },
  {
    files: ['src/**/*.{ts,tsx}'],
    extends: [ts.configs.recommended],
    languageOptions: { parserOptions: { projectService: true, tsconfigRootDir: __dirname } },
    rules: {
      '@typescript-eslint/explicit-module-boundary-types': 'error',
      '@typescript-eslint/no-floating-promises': 'error',
      '@typescript-eslint/no-unused-vars': ['error', { ignoreRestSiblings: true }],
      '@typescript-eslint/no-misused-promises': 'error',
    },
  },
)
