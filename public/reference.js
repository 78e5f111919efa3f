/* global document, matchMedia, SwaggerUIBundle */

/** `node` with what its references point to in their place. One that leads back into itself stays a reference. */
function inline(spec, node, within = []) {
  if (node === null || typeof node !== "object") return node;
  if (Array.isArray(node)) return node.map((item) => inline(spec, item, within));
  const { $ref, ...rest } = node;
  if (typeof $ref !== "string")
    return Object.fromEntries(Object.entries(node).map(([key, value]) => [key, inline(spec, value, within)]));
  if (within.includes($ref)) return node;
  const target = valueAt(spec, $ref.split("/").slice(1));
  return { ...inline(spec, target, [...within, $ref]), ...inline(spec, rest, within), $$ref: $ref };
}

const valueAt = (spec, path) => path.reduce((node, key) => node?.[key], spec);

// Swagger UI's resolver for OpenAPI 3.1 converts the whole document to open one call, which stops the page for seconds.
const localReferences = () => ({
  fn: { resolveSubtree: async (spec, path) => ({ spec: inline(spec, valueAt(spec, path)), errors: [] }) },
});

// Swagger UI's own filter looks only at the names of the groups.
const searchOperations = ({ React }) => ({
  fn: {
    opsFilter(groups, phrase) {
      const words = phrase.toLowerCase().split(/\s+/);
      const textOf = (call, tag) =>
        [tag, call.get("method"), call.get("path")]
          .concat(["summary", "description", "operationId"].map((field) => call.getIn(["operation", field])))
          .join(" ")
          .toLowerCase();
      const matches = (call, tag) => words.every((word) => textOf(call, tag).includes(word));
      return groups
        .map((group, tag) => group.update("operations", (calls) => calls.filter((call) => matches(call, tag))))
        .filter((group) => group.get("operations").size > 0);
    },
  },
  components: {
    FilterContainer: ({ layoutActions }) =>
      React.createElement(
        "div",
        { className: "wrapper" },
        React.createElement("input", {
          type: "search",
          className: "search-calls",
          "aria-label": "Search the API",
          placeholder: "Search by path or by what a call does",
          onChange: ({ target }) => layoutActions.updateFilter(target.value.trim()),
        }),
      ),
  },
});

// Swagger UI puts a link inside each call's button, which a screen reader cannot tell apart.
const plainPaths = ({ React }) => ({
  components: {
    OperationSummaryPath: ({ operationProps }) =>
      React.createElement("span", { className: "opblock-summary-path" }, operationProps.get("path")),
  },
});

document.documentElement.classList.toggle("dark-mode", matchMedia("(prefers-color-scheme: dark)").matches);
SwaggerUIBundle({
  url: "/api/v1/openapi.json",
  dom_id: "#reference",
  deepLinking: true,
  plugins: [localReferences, searchOperations, plainPaths],
  filter: true,
  // Else it sends the document's address to its makers, for a badge.
  validatorUrl: null,
  defaultModelsExpandDepth: 0,
});
