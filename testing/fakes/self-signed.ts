import { generateKeyPairSync, randomBytes, sign, X509Certificate } from "node:crypto";

/** One DER element. Node can read a certificate but not make one, and unit tests must not need openssl. */
function element(tag: number, ...contents: Buffer[]): Buffer {
  const body = Buffer.concat(contents);
  const { length } = body;
  const size = length < 128 ? [length] : length < 256 ? [0x81, length] : [0x82, length >> 8, length & 255];
  return Buffer.concat([Buffer.from([tag, ...size]), body]);
}

const sequence = (...contents: Buffer[]): Buffer => element(0x30, ...contents);
const identifier = (hex: string): Buffer => element(6, Buffer.from(hex, "hex"));
const integer = (value: number): Buffer => element(2, Buffer.from([value]));

const ECDSA_WITH_SHA256 = sequence(identifier("2a8648ce3d040302"));
const COMMON_NAME = identifier("550403");
const ALTERNATIVE_NAMES = identifier("551d11");

/** A new key, and a self-signed certificate for host names and IPv4 addresses, both as PEM. */
export function selfSigned(hosts: string[]): { key: string; cert: string } {
  const { publicKey, privateKey } = generateKeyPairSync("ec", { namedCurve: "P-256" });
  const owner = element(0x0c, Buffer.from(randomBytes(8).toString("hex")));
  const name = sequence(element(0x31, sequence(COMMON_NAME, owner)));
  const validity = sequence(...["200101000000Z", "491231000000Z"].map((time) => element(0x17, Buffer.from(time))));
  const names = hosts.map((host) =>
    /^[\d.]+$/.test(host) ? element(0x87, Buffer.from(host.split(".").map(Number))) : element(0x82, Buffer.from(host)),
  );
  const extensions = element(0xa3, sequence(sequence(ALTERNATIVE_NAMES, element(4, sequence(...names)))));
  const key = publicKey.export({ type: "spki", format: "der" });
  const body = sequence(
    element(0xa0, integer(2)),
    integer(1),
    ECDSA_WITH_SHA256,
    name,
    validity,
    name,
    key,
    extensions,
  );
  const signature = element(3, Buffer.from([0]), sign("sha256", body, privateKey));
  return {
    key: privateKey.export({ type: "pkcs8", format: "pem" }).toString(),
    cert: new X509Certificate(sequence(body, ECDSA_WITH_SHA256, signature)).toString(),
  };
}
