import { execFileSync } from "node:child_process";
import { existsSync, readFileSync, statSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { ScriptedProvider } from "@/testing/fakes/scripted-provider";
import { readDocument, topicVector } from "@/testing/fixtures/documents";
import { copyOfCheckout } from "@/testing/harness/checkout";
import { Parlor } from "@/testing/harness/parlor";
import { Program, temporaryFolder } from "@/testing/harness/programs";
import { puppet, saying } from "@/testing/models/puppet";
import { addModel, fileWith, npmVariables } from "@/testing/models/with-engine";

async function installAndChat(...source) {
  const prefix = temporaryFolder();
  await new Program("npm", ["install", "--global", "--prefix", prefix, "--no-audit", "--no-fund", ...source], {
    cwd: prefix,
  }).output();
  const provider = await new ScriptedProvider().start();
  const parlor = await Parlor.create(
    {
      ...npmVariables(),
      PARLOR_LOCAL_GPU: "off",
      PARLOR_PLUGINS: join(prefix, "lib/node_modules/parlor/examples/plugins"),
    },
    provider,
  );
  parlor.command = [join(prefix, "bin", "parlor")];
  const api = await (await parlor.start()).client();
  const signedIn = await fetch(await parlor.run(["login"]).output(), { redirect: "manual" });
  const page = await (
    await fetch(parlor.url, { headers: { cookie: signedIn.headers.getSetCookie()[0].split(";")[0] } })
  ).text();
  const script = await fetch(parlor.url + /src="(\/_next[^"]+)"/.exec(page)[1]);
  const { content } = await api.ok("POST", "/generate", {
    prompt: "Hello",
    conversationId: await api.newConversation(),
  });
  const plugin = (await api.ok("POST", "/generate", { prompt: "/hours", advisors: ["opening-hours"] })).content;
  const types = existsSync(join(prefix, "lib/node_modules/parlor/dist/plugin.d.ts"));
  const program = `const { createClient } = await import("parlor/client");
  console.log((await createClient({ baseUrl: "${api.url}", apiKey: "${api.key}" }).GET("/api/health")).data.status)`;
  const client = await new Program(process.execPath, ["--input-type=module", "-e", program], {
    cwd: join(prefix, "lib"),
  }).output();
  const reference = (await fetch(`${parlor.url}/swagger-ui/swagger-ui-bundle.js`)).status;
  provider.onEmbed = (exchange) => exchange.embed(topicVector);
  await api.ok("PATCH", "/defaults", { embeddingModel: "openai/embedder" });
  const collectionId = await api.addCollection(["handbook.pdf", readDocument("handbook.pdf")]);
  const byMeaning = (await api.ok("GET", `/collections/${collectionId}/search?q=vacation`)).items[0]?.page;
  const { width } = await api.addFile("icon.png", readFileSync("public/icon-192.png"));
  const { id: model } = await addModel(api, fileWith("greeter.gguf", puppet(saying("Hello."))));
  const builtIn = (await api.ok("POST", "/generate", { model, prompt: "Hi" })).content;
  await provider.stop();
  return {
    builtIn,
    client,
    reference,
    byMeaning,
    width,
    content,
    plugin,
    types,
    composer: page.includes("<textarea"),
    script: script.status,
    faults: parlor.faults(),
  };
}

const working = {
  builtIn: "Hello.",
  client: "ok",
  reference: 200,
  byMeaning: 1,
  width: 192,
  content: "You said: Hello",
  plugin: expect.stringMatching(/^We are open/),
  types: true,
  composer: true,
  script: 200,
  faults: [],
};

test("the tarball holds no settings or source, and serves outside the checkout", async () => {
  const folder = temporaryFolder();
  const tarball = join(
    folder,
    (await new Program("npm", ["pack", "--silent", "--pack-destination", folder]).output()).split("\n").at(-1),
  );
  expect(execFileSync("tar", ["-tzf", tarball], { encoding: "utf8" })).not.toMatch(/\/\.env|^package\/(lib|e2e)\//m);
  const licenses = execFileSync("tar", ["-xzOf", tarball, "package/dist/THIRD-PARTY-LICENSES.txt"], {
    encoding: "utf8",
    maxBuffer: 2 ** 24,
  });
  for (const name of ["next", "react-dom", "dompurify", "katex", "swagger-ui-dist", "pg-cloudflare"])
    expect(licenses).toMatch(new RegExp(`^${name} \\d.*\\n=+\\n\\n(--- |Its package)`, "m"));
  expect(licenses).not.toMatch(/^(vitest|eslint) \d/m);
  expect(statSync(tarball).size).toBeLessThan(40 * 2 ** 20);
  expect(await installAndChat("--ignore-scripts", tarball)).toEqual(working);
});

test("an install from a git URL builds itself and serves", async () => {
  const repository = copyOfCheckout();
  const git = (...args) =>
    execFileSync("git", ["-c", "user.name=Test", "-c", "user.email=test@example.com", ...args], { cwd: repository });
  for (const args of [
    ["init", "-q"],
    ["add", "."],
    ["commit", "-qm", "Copy"],
  ])
    git(...args);
  expect(await installAndChat("--install-links", `git+file://${repository}`)).toEqual(working);
});
