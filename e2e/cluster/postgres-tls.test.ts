import { writeFileSync } from "node:fs";
import { join } from "node:path";
import { afterAll, beforeAll, expect, test } from "vitest";
import { selfSigned } from "@/testing/fakes/self-signed";
import { Parlor } from "@/testing/harness/parlor";
import { temporaryFolder } from "@/testing/harness/programs";
import { giveToPostgres, startPostgres } from "@/testing/harness/services";

let postgres, authority;

beforeAll(async () => {
  const folder = temporaryFolder();
  const { key, cert } = selfSigned(["localhost"]);
  const files = { ssl_key_file: key, ssl_cert_file: cert, hba_file: "hostssl all all all trust\n" };
  for (const [name, content] of Object.entries(files)) {
    writeFileSync(join(folder, name), content, { mode: 0o600 });
    giveToPostgres(join(folder, name));
  }
  authority = join(folder, "ssl_cert_file");
  const flags = Object.keys(files).flatMap((name) => ["-c", `${name}=${join(folder, name)}`]);
  postgres = await startPostgres("-c", "ssl=on", "-c", "fsync=off", ...flags);
});
afterAll(() => postgres.stop());

async function connect(host, query) {
  const DATABASE_URL = postgres.url.replace("127.0.0.1", host) + query;
  return (await Parlor.create({ DATABASE_URL })).run(["key", "create"]).result();
}

test("each failure of TLS names the parameter that mends it, and that parameter works", async () => {
  const trusted = `?sslmode=verify-full&sslrootcert=${authority}`;
  for (const [host, query, advice] of [
    ["localhost", "", "add sslmode=verify-full"],
    ["localhost", "?sslmode=require", "add sslrootcert=/path/to/ca.pem"],
    ["localhost", `${trusted}.missing`, "Check the paths that sslrootcert"],
    ["127.0.0.1", trusted, "uselibpqcompat=true&sslmode=verify-ca"],
  ])
    expect(await connect(host, query)).toMatchObject({ code: 1, stderr: expect.stringContaining(advice) });
  expect(await connect("localhost", trusted)).toMatchObject({ code: 0, stderr: "" });
});
