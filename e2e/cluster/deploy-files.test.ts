import { cpSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { Program, temporaryFolder } from "@/testing/harness/programs";

const CLUSTER = { PARLOR_URL: "https://chat.example.com", PARLOR_SECRET: "s".repeat(32), POSTGRES_PASSWORD: "pass" };
// What somebody would bring along from a start without Docker.
const BROUGHT = { OPENAI_API_KEY: "sk-mine", HOST: "127.0.0.1", PORT: "8080", PARLOR_DATA_DIR: "/home/me/parlor" };
const PASSED_ON = { OPENAI_API_KEY: "sk-mine", HOST: "0.0.0.0", PORT: "3000", PARLOR_DATA_DIR: "/data" };

/** Runs `docker-compose config` from the root of a checkout, with these settings in deploy/.env. */
function resolveFiles(files, settings) {
  const root = temporaryFolder();
  cpSync("deploy", join(root, "deploy"), { recursive: true, filter: (path) => !path.endsWith(".env") });
  const lines = Object.entries(settings ?? {}).map(([name, value]) => `${name}=${value}\n`);
  if (settings) writeFileSync(join(root, "deploy/.env"), lines.join(""));
  const args = [...files.flatMap((name) => ["--file", `deploy/${name}`]), "config", "--format", "json"];
  return new Program("docker-compose", args, { cwd: root, env: { PATH: process.env.PATH } });
}
const servicesOf = async (...args) => JSON.parse(await resolveFiles(...args).output()).services;
const dataVolume = (source) => [{ type: "volume", source, target: "/data" }];

test("the single server needs no .env, and gets what is in one", async () => {
  const { parlor, ollama } = await servicesOf(["compose.yaml", "compose.gpu.yaml"]);
  expect([parlor.environment.OLLAMA_HOST, ollama.deploy.resources.reservations.devices[0].driver]).toEqual([
    "http://ollama:11434",
    "nvidia",
  ]);
  expect((await servicesOf(["compose.yaml"], BROUGHT)).parlor).toMatchObject({
    environment: PASSED_ON,
    volumes: dataVolume("data"),
  });
});

test("each instance of the cluster gets .env and a volume, and the database gets no keys", async () => {
  const services = await servicesOf(["compose.cluster.yaml"], { ...CLUSTER, ...BROUGHT });
  const environment = { ...PASSED_ON, DATABASE_URL: "postgres://parlor:pass@postgres/parlor" };
  expect(services).toMatchObject({
    "parlor-1": { environment, volumes: dataVolume("data-1") },
    "parlor-2": { environment, volumes: dataVolume("data-2") },
  });
  expect(Object.keys(services.postgres.environment).sort()).toEqual(["POSTGRES_PASSWORD", "POSTGRES_USER"]);
});

test("the cluster names a setting that is missing", async () => {
  const { code, stderr } = await resolveFiles(["compose.cluster.yaml"], { ...CLUSTER, PARLOR_SECRET: "" }).result();
  expect([code === 0, stderr]).toEqual([false, expect.stringMatching(/PARLOR_SECRET.*openssl rand/)]);
});

test("systemd finds nothing to say about the unit", async () => {
  const { code, stdout, stderr } = await new Program("systemd-analyze", ["verify", "deploy/parlor.service"]).result();
  expect([code, (stdout + stderr).split("\n").filter((line) => line.includes("parlor"))]).toEqual([0, []]);
});
