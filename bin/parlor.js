#!/usr/bin/env node
// This file must parse on any Node, so that an old one gets a sentence rather than a crash.
if (Number(process.versions.node.split(".")[0]) < 22) {
  console.error(
    "Parlor needs Node.js 22 or later, and this is " + process.version + "; get a newer one from https://nodejs.org.",
  );
  process.exit(1);
}
Object.assign(process.env, { NODE_ENV: "production" });
Promise.all([import("node:module"), import("node:url")])
  .then(function ([modules, urls]) {
    // Whoever can write here could change the code too. Node does without a cache that it may not write.
    if (modules.enableCompileCache)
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
