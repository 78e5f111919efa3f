/**
 * The same versions as "engines" in package.json. They brought the HTTP server's `shouldUpgradeCallback`, without which
 * a request that only offers an upgrade, as Java's client does, is never answered.
 *
 * @returns {boolean}
 */
export function isSupportedNode() {
  const [major = 0, minor = 0] = process.versions.node.split(".").map(Number);
  if (major === 22) return minor >= 21;
  if (major === 24) return minor >= 9;
  return major > 24;
}

export function requireSupportedNode() {
  if (isSupportedNode()) return;
  console.error(
    `Parlor needs Node.js 22.21 or a later 22, or 24.9 or later, and this is ${process.version}; get a newer one from https://nodejs.org.`,
  );
  process.exit(1);
}
