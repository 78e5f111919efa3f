// Holds the layers that docs/architecture.md describes. Imports of types and dynamic imports count like any other.

/** Lowest first. Each may import itself and those before it. */
const LIB_LAYERS = [
  "base",
  "platform",
  "access",
  "models",
  "content",
  "runs",
  "conversations",
  "steering",
  "chat",
  "features",
  "entry",
];
const COMPONENT_LAYERS = ["kit", "widgets", "screens", "shell"];

/** The files of lib/ that use nothing of the server, so that the page may run them. */
const BROWSER_SAFE = [
  "^lib/base/(chat-documents|markdown|message)/",
  "^lib/base/(drawings/(drawing|query-chart)|programs/(frame-messages|limits))[.]ts$",
  "^lib/base/(create-id|domain/(allowances|doubts|page-viewer|tool)|text/(byte-size|estimate-tokens|spreadsheet-text))[.]ts$",
  "^lib/base/text/(encodings|message-templates|translate-message)[.]ts$",
  "^lib/access/(accounts/scope-names|audit/audit-kinds|webhooks/event-names)[.]ts$",
  "^lib/models/providers/(presets|model-id)[.]ts$",
  "^lib/content/(tables/flatten|files/file-kinds)[.]ts$",
  "^lib/conversations/limits[.]ts$",
];

const NOT_A_TYPE = { dependencyTypesNot: ["type-only", "type-import"] };

/** @typedef {import("dependency-cruiser").IForbiddenRuleType} Rule */

/** @param {string} root @param {string[]} layers @returns {Rule[]} */
function layerRules(root, layers) {
  const upward = layers.map((layer, index) => ({
    name: `${root}-${layer}-imports-upward`,
    comment: `${root}/${layer} may import only these layers: ${layers.slice(0, index + 1).join(", ")}.`,
    from: { path: `^${root}/${layer}/` },
    to: { path: `^${root}/`, pathNot: `^${root}/(${layers.slice(0, index + 1).join("|")})/` },
  }));
  const outside = {
    name: `${root}-file-in-no-layer`,
    comment: `Put the file in one of these: ${layers.join(", ")}.`,
    from: { path: `^${root}/`, pathNot: `^${root}/(${layers.join("|")})/` },
    to: {},
  };
  return [...upward, outside];
}

/** @type {Rule[]} */
const rules = [
  {
    name: "files-in-a-cycle",
    comment: "Move what both need into a file of its own.",
    from: {},
    to: { circular: true },
  },
  {
    name: "folders-in-a-cycle",
    comment: "Move what both need into a folder below them.",
    scope: "folder",
    from: { path: "^(lib|components)/[^/]+/" },
    to: { circular: true },
  },
  ...layerRules("lib", LIB_LAYERS),
  ...layerRules("components", COMPONENT_LAYERS),
  {
    name: "lib-imports-the-page",
    comment: "lib knows nothing of React, Next, the page or the launcher.",
    from: { path: "^lib/" },
    to: { path: "^(app|bin|components|engine|frame)/|^node_modules/(@types/)?(react|next)" },
  },
  { name: "base-imports-db", comment: "lib/base is below db.", from: { path: "^lib/base/" }, to: { path: "^db/" } },
  {
    name: "db-imports-upward",
    comment: "db takes only types from lib/base.",
    from: { path: "^db/" },
    to: { pathNot: "^(db|lib/base|node_modules)/", dependencyTypesNot: ["core"] },
  },
  {
    name: "db-imports-code",
    comment: "db takes only types from lib/base.",
    from: { path: "^db/" },
    to: { path: "^lib/", ...NOT_A_TYPE },
  },
  {
    name: "engine-imports-the-server",
    comment: "The engine loads its library from the data folder, and takes only types and pure code from the server.",
    from: { path: "^engine/" },
    to: {
      path: "^(lib|db)/|node-llama-cpp",
      pathNot: "/(json-schema/(json-schema|map-schema)|protocol-kit/template-thinking)[.]ts$",
      ...NOT_A_TYPE,
    },
  },
  {
    name: "component-imports-the-server",
    comment: "A component takes only actions, types and the files that are listed in BROWSER_SAFE.",
    from: { path: "^components/" },
    to: { path: "^(app|bin|client|db|engine|frame|lib)/", pathNot: ["^app/actions/", ...BROWSER_SAFE], ...NOT_A_TYPE },
  },
  {
    name: "frame-imports-the-app",
    comment: "What runs in the browser's sandbox takes only the code that draws and runs programs.",
    from: { path: "^frame/" },
    to: { path: "^(app|bin|client|components|db|engine|lib)/", pathNot: "^lib/base/(drawings|programs)/" },
  },
  {
    name: "app-imports-storage",
    comment: "Pages and routes reach storage through lib.",
    from: { path: "^app/" },
    to: { path: "^(db|bin|lib/entry/boot)/", ...NOT_A_TYPE },
  },
  {
    name: "product-imports-tests",
    comment: "Only tests may import these.",
    from: {},
    to: { path: "^(bench|e2e|testing)/" },
  },
  { name: "unresolved", comment: "No rule can see where this leads.", from: {}, to: { couldNotResolve: true } },
];

/** @type {import("dependency-cruiser").IConfiguration} */
export default {
  forbidden: rules.map((rule) => ({ ...rule, severity: "error" })),
  options: {
    // The server reads the engine's manifest only for the version that it pins.
    exclude: { path: "[.]test[.]ts$|^engine/package[.]json$" },
    doNotFollow: { path: "node_modules|^(bench|e2e|testing)/" },
    tsPreCompilationDeps: true,
    tsConfig: { fileName: "tsconfig.json" },
    enhancedResolveOptions: {
      exportsFields: ["exports"],
      conditionNames: ["import", "require", "node", "default", "types"],
      mainFields: ["module", "main", "types"],
    },
    skipAnalysisNotInRules: true,
  },
};
