import javascript from "@eslint/js";
import reactHooks from "eslint-plugin-react-hooks";
import { defineConfig, globalIgnores } from "eslint/config";
import typescript from "typescript-eslint";

const TESTS = ["**/*.test.ts", "**/*.spec.ts"];

/** Holds a folder to the layout in docs/architecture.md. */
const forbid = (folder, ...patterns) => ({
  files: [`${folder}/**`],
  ignores: TESTS,
  rules: { "no-restricted-imports": ["error", { patterns }] },
});

const browserSafe = [
  "ids/create-id",
  "accounts/scope-names",
  "audit/audit-kinds",
  "webhooks/event-names",
  "conversations/limits",
  "providers/presets",
  "tables/flatten",
  "files/file-kinds",
  "text/byte-size",
  "markdown/[a-z-]+",
  "replies/(parts|steps|tool-parts|reply-log|estimate-tokens)",
];

export default defineConfig(
  globalIgnores(["**/.next", "dist", "test-results", "next-env.d.ts", "client/schema.d.ts"]),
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
      "@typescript-eslint/no-unused-vars": ["error", { argsIgnorePattern: "^_", varsIgnorePattern: "^_" }],
    },
  },
  { files: ["{app,components}/**/*.{ts,tsx}"], extends: [reactHooks.configs.flat.recommended] },
  {
    files: ["{app,bin,client,components,db,engine,lib}/**/*.{ts,tsx}"],
    ignores: TESTS,
    languageOptions: { parserOptions: { projectService: true } },
    rules: { "@typescript-eslint/no-floating-promises": "error", "@typescript-eslint/await-thenable": "error" },
  },
  forbid("db", { regex: "^(@/|(\\.\\./)+(lib|app|components))", message: "db imports nothing above it." }),
  forbid("lib", {
    regex: "^(react|next|@/(app|components|bin|e2e|testing))",
    message: "lib knows nothing of React, Next or the page.",
  }),
  forbid("engine", {
    regex: "^(node-llama-cpp|@/(?!lib/schemas/(json-schema|map-schema)$))",
    allowTypeImports: true,
    message: "The engine loads its library from the data folder, and takes only types and pure code from the server.",
  }),
  forbid("components", {
    regex: `^@/(?!components/|messages/|app/actions/|lib/(${browserSafe.join("|")})$)`,
    allowTypeImports: true,
    message: "A component takes only actions, types and pure code.",
  }),
  forbid("app", {
    regex: "^@/(db|bin|e2e|testing|lib/entry/boot)",
    allowTypeImports: true,
    message: "Pages and routes reach storage through lib.",
  }),
);
