// Loaded into a server under test with --import. It fails every connection but those to the loopback ports in
// FENCE_PORTS, and every lookup of a name, so that a generated address can reach nothing.
import dns from "node:dns";
import { syncBuiltinESMExports } from "node:module";
import { Socket } from "node:net";

const allowed = (process.env.FENCE_PORTS ?? "").split(",").map((port) => `127.0.0.1:${port}`);
/** @param {string} code */
const refusal = (code) => Object.assign(new Error("The test's fence is in the way."), { code });
const { connect } = Socket.prototype;
const { lookup } = dns;
const { lookup: promisedLookup } = dns.promises;

Socket.prototype.connect = function (...args) {
  const [first, second] = args.flat();
  const { host, port } = typeof first === "object" ? first : { host: second, port: first };
  if (allowed.includes(`${host}:${port}`)) return connect.apply(this, args);
  setImmediate(() => this.destroy(refusal("ECONNREFUSED")));
  this.connecting = true;
  return this;
};
dns.lookup = (name, ...rest) =>
  name === "127.0.0.1" ? lookup(name, ...rest) : setImmediate(rest.at(-1), refusal("ENOTFOUND"));
dns.promises.lookup = (name, ...rest) =>
  name === "127.0.0.1" ? promisedLookup(name, ...rest) : Promise.reject(refusal("ENOTFOUND"));
syncBuiltinESMExports();
