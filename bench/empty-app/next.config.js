import { resolve } from "node:path";

export default {
  output: "standalone",
  typescript: { ignoreBuildErrors: true },
  turbopack: { root: resolve(import.meta.dirname, "../..") },
};
