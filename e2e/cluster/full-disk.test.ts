import { spawnSync } from "node:child_process";
import { rmSync, writeFileSync } from "node:fs";
import { expect, test } from "vitest";
import { numbers, ScriptedProvider } from "@/testing/fakes/scripted-provider";
import { chatGptConversation } from "@/testing/fixtures/sample-exports";
import { Parlor } from "@/testing/harness/parlor";
import { temporaryFolder } from "@/testing/harness/programs";

// The server gets a disk of its own, in a mount namespace that ends with it.
const onSmallDisk = (folder) => [
  "-rm",
  "sh",
  "-c",
  `mount -t tmpfs -o size=16m small "${folder}" && cp -a ./. "${folder}" && exec "$@"`,
  "sh",
];
const canMount =
  spawnSync("unshare", [...onSmallDisk(temporaryFolder()), "true"], { cwd: temporaryFolder() }).status === 0;
if (!canMount) console.log("Not run: the full disk, which needs Linux with user namespaces.");

test.runIf(canMount)(
  "a full disk is named, a reply under way is kept, and all goes on once there is room",
  async () => {
    const provider = await new ScriptedProvider().start();
    const parlor = await Parlor.create({}, provider);
    const folder = temporaryFolder();
    const api = await parlor.client();
    parlor.command = ["unshare", ...onSmallDisk(folder), ...parlor.command, "--data-dir", folder];
    const filler = `/proc/${(await parlor.start()).server.child.pid}/root${folder}/filler`;

    const held = provider.hold();
    const conversationId = await api.newConversation("Counting");
    const reader = await api.stream({ conversationId, prompt: "Count" });
    const exchange = await held;
    expect(() => writeFileSync(filler, Buffer.alloc(17e6))).toThrow(/ENOSPC/);
    const pieces = numbers(1, 5000);
    exchange.say(...pieces).finish();
    await reader.until(({ text }) => text.includes("5000"));

    const long = "word ".repeat(2000);
    for (const refused of [
      await api.call("POST", "/generate", { prompt: long }),
      await api.call("POST", "/tasks", { type: "generate", input: { prompt: long } }),
      await api.call("POST", "/import", [chatGptConversation("a", "A", [long])]),
      await api.upload(["a.txt", long]),
    ])
      expect(refused.body).toMatchObject({
        code: "STORAGE_UNAVAILABLE",
        message: expect.stringMatching(/Free some space/),
      });
    expect((await api.messages(conversationId))[0].content).toBe("Count");
    expect(await (await api.fetch("GET", `/conversations/${conversationId}/export?format=md`)).text()).toContain(
      "Count",
    );

    rmSync(filler);
    expect((await reader.ended).last.type).toBe("done");
    expect((await api.messages(conversationId))[1]).toMatchObject({ status: "complete", content: pieces.join("") });
    expect((await api.resultOf(await api.submit("generate", { prompt: "Again" }))).content).toBe("You said: Again");
    expect(parlor.faults()).toEqual([]);
    await Promise.all([parlor.server.stop(), provider.stop()]);
  },
);
