import javascript from "@eslint/js";
import reactHooks from "eslint-plugin-react-hooks";
import { defineConfig, globalIgnores } from "eslint/config";
import typescript from "typescript-eslint";

const TESTS = ["**/*.test.ts", "**/*.spec.ts"];

const BY_TUPLE =
  ":matches(VariableDeclarator[id.type=ArrayPattern] > .init, AssignmentExpression[left.type=ArrayPattern] > .right)";

export default defineConfig(
  globalIgnores(["**/.next", "dist", "test-results", "next-env.d.ts", "client/*.d.ts"]),
  javascript.configs.recommended,
  typescript.configs.recommended,
  {
    languageOptions: {
      globals: Object.fromEntries(
        ["console", "fetch", "process", "Response", "setImmediate", "URL"].map((name) => [name, "readonly"]),
      ),
    },
    rules: {
      eqeqeq: "error",
      "no-restricted-syntax": [
        "error",
        {
          selector: `${BY_TUPLE}:matches([elements.length>1], [expression.elements.length>1])`,
          message: "Give each name a line of its own.",
        },
      ],
      "@typescript-eslint/no-unused-vars": ["error", { argsIgnorePattern: "^_", varsIgnorePattern: "^_" }],
    },
  },
  { files: ["{app,components}/**/*.{ts,tsx}"], extends: [reactHooks.configs.flat.recommended] },
  {
    files: ["{app,bin,client,components,db,engine,frame,lib}/**/*.{ts,tsx}"],
    ignores: TESTS,
    languageOptions: { parserOptions: { projectService: true } },
    rules: { "@typescript-eslint/no-floating-promises": "error", "@typescript-eslint/await-thenable": "error" },
  },
);
