import type { NextConfig } from "next";

const config: NextConfig = {
  output: "standalone",
  outputFileTracingRoot: import.meta.dirname,
  outputFileTracingExcludes: { "*": ["**/node_modules/{sharp,@img,typescript}/**"] },
  poweredByHeader: false,
  images: { unoptimized: true },
  // Types are checked by "npm run lint"; a user's first start need not wait for that.
  typescript: { ignoreBuildErrors: true },
  turbopack: { root: import.meta.dirname, resolveAlias: { "next-intl/config": "./app/intl-request.ts" } },
  experimental: { serverActions: { bodySizeLimit: "8mb" } },
};

export default config;
