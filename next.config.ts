import type { NextConfig } from "next";
import createNextIntlPlugin from "next-intl/plugin";

const config: NextConfig = {
  output: "standalone",
  outputFileTracingRoot: import.meta.dirname,
  outputFileTracingExcludes: { "*": ["**/node_modules/{sharp,@img,typescript}/**"] },
  poweredByHeader: false,
  images: { unoptimized: true },
  // Types are checked by "npm run lint"; a user's first start need not wait for that.
  typescript: { ignoreBuildErrors: true },
  turbopack: { root: import.meta.dirname },
  // Under "npm run dev", these lines would bury Parlor's own, and print sign-in links and messages.
  logging: { incomingRequests: false, serverFunctions: false },
  experimental: { serverActions: { bodySizeLimit: "8mb" } },
};

// Messages are compiled at build time, so the page loads no parser for them.
export default createNextIntlPlugin({
  requestConfig: "./app/intl-request.ts",
  experimental: { messages: { path: "./messages", format: "json", locales: "infer", precompile: true } },
})(config);
