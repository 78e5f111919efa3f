import { resolve } from "node:path";

export default { typescript: { ignoreBuildErrors: true }, turbopack: { root: resolve(import.meta.dirname, "../..") } };
