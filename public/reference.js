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

document.documentElement.classList.toggle("dark-mode", matchMedia("(prefers-color-scheme: dark)").matches);
SwaggerUIBundle({
  url: "/api/v1/openapi.json",
  dom_id: "#reference",
  deepLinking: true,
  plugins: [localReferences],
  // Else it sends the document's address to its makers, for a badge.
  validatorUrl: null,
  defaultModelsExpandDepth: 0,
});
