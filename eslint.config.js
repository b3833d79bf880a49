import js from '@eslint/js';
import { defineConfig } from 'eslint/config';
import globals from 'globals';
import typescript from 'typescript-eslint';

const source = ['index.ts', '{api,cli,executor,operator,report,storage,stream}/**/*.ts'];

export default defineConfig(
  { ignores: ['dist', 'out', 'coverage'] },
  js.configs.recommended,
  typescript.configs.recommended,
  { languageOptions: { globals: globals.node } },
  {
    files: source,
    ignores: ['**/*.as.ts'],
    languageOptions: { parserOptions: { projectService: true } },
    rules: {
      '@typescript-eslint/explicit-function-return-type': ['error', { allowExpressions: true }],
      '@typescript-eslint/no-floating-promises': 'error',
      '@typescript-eslint/no-misused-promises': 'error',
      complexity: ['error', 16],
      'max-depth': ['error', 4],
      'max-lines': ['error', 350],
      'max-params': ['error', 6],
    },
  },
  {
    files: source,
    ignores: ['cli/**'],
    rules: {
      'no-restricted-properties': [
        'error',
        { object: 'process', property: 'env', message: 'Only cli/ reads the environment.' },
        { object: 'process', property: 'argv', message: 'Only cli/ reads arguments.' },
      ],
    },
  },
);
