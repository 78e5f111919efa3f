import { Hub, type TabMessage } from "./hub";

const hub = new Hub();

addEventListener("connect", (event) => {
  for (const port of (event as MessageEvent).ports)
    port.onmessage = ({ data }: MessageEvent<TabMessage>) => hub.receive(port, data);
});
