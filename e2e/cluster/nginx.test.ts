import { once } from "node:events";
import { connect } from "node:http2";
import { Readable } from "node:stream";
import { expect, test } from "vitest";
import WebSocket from "ws";
import { numbers } from "@/testing/fakes/scripted-provider";
import { ApiClient, EventReader } from "@/testing/harness/api-client";
import { freePort } from "@/testing/harness/free-port";
import { shippedConfiguration, startNginx } from "@/testing/harness/nginx";
import { useParlor } from "@/testing/harness/use-parlor";

const app = useParlor();

/** The provider sends a token only once the one before has arrived, so a proxy that holds any back hangs the test. */
async function tokensInLockstep(open) {
  const held = app.provider.hold();
  const reader = await open();
  const exchange = await held;
  for (const piece of numbers(1, 10)) await reader.until(({ text }) => text.endsWith(piece), exchange.say(piece));
  exchange.finish();
  return (await reader.ended).events.filter(({ event }) => event === "chunk").map(({ data }) => data.content);
}

test("the shipped configuration negotiates HTTP/2, passes tokens one by one, and lets WebSockets in", async () => {
  const port = await freePort();
  const nginx = await startNginx(await shippedConfiguration(port, [app.parlor.url, app.parlor.url]));
  const session = connect(`https://127.0.0.1:${port}`, { ca: nginx.certificate });
  await once(session, "connect");
  expect(session.alpnProtocol).toBe("h2");
  const request = () =>
    session
      .request({ ":method": "POST", ":path": "/api/v1/generate/stream", authorization: `Bearer ${app.api.key}` })
      .end('{"prompt":"Count"}');
  expect(await tokensInLockstep(() => new EventReader(new Response(Readable.toWeb(request()))))).toEqual(
    numbers(1, 10),
  );
  session.destroy();
  const socket = new WebSocket(`wss://127.0.0.1:${port}/api/v1/ws`, ["parlor", `bearer.${app.api.key}`], {
    ca: nginx.certificate,
  });
  await once(socket, "open");
  socket.close();
  await nginx.stop();
});

test("tokens pass one by one through nginx with its default settings too", async () => {
  const port = await freePort();
  const nginx = await startNginx(`server { listen 127.0.0.1:${port}; location / { proxy_pass ${app.parlor.url}; } }`);
  expect(
    await tokensInLockstep(() => new ApiClient(`http://127.0.0.1:${port}`, app.api.key).stream({ prompt: "Count" })),
  ).toEqual(numbers(1, 10));
  await nginx.stop();
});
