#!/usr/bin/env node
// This file and the one that it imports must parse on any Node, so that an old one gets a sentence rather than a crash.
import { requireSupportedNode } from "./node-version.js";

requireSupportedNode();
Object.assign(process.env, { NODE_ENV: "production" });
Promise.all([import("node:module"), import("node:url")])
  .then(function ([modules, urls]) {
    // Whoever can write here could change the code too. Node does without a cache that it may not write.
    modules.enableCompileCache(urls.fileURLToPath(new URL("../dist/cache", import.meta.url)));
    return import(new URL("../dist/cli/main.js", import.meta.url).href);
  })
  .catch(function (error) {
    console.error(
      error.code === "ERR_MODULE_NOT_FOUND"
        ? 'Parlor is not built or not fully installed; in a checkout, run "npm start".'
        : error,
    );
    process.exit(1);
  });
