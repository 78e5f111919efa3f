import { once } from "node:events";
import { type AddressInfo, connect, createServer, type Socket } from "node:net";

/** A network that can fail: it passes connections on to `target` on loopback, or breaks them all. */
export async function startRelay(target: string): Promise<{ url: string; setDown(down: boolean): void; stop(): void }> {
  const sockets: Socket[] = [];
  let isDown = false;
  const server = createServer((socket) => {
    if (isDown) return void socket.destroy();
    const onward = connect(Number(new URL(target).port), "127.0.0.1");
    for (const end of [socket, onward]) sockets.push(end.on("error", () => undefined));
    socket.pipe(onward).pipe(socket);
  });
  await once(server.listen(0, "127.0.0.1"), "listening");
  function setDown(down: boolean): void {
    isDown = down;
    if (down) for (const socket of sockets.splice(0)) socket.destroy();
  }
  return {
    url: `http://127.0.0.1:${(server.address() as AddressInfo).port}`,
    setDown,
    stop: () => (setDown(true), void server.close()),
  };
}
