import { expect, test } from "vitest";
import { nameFor, serverName } from "./server-input";

test.each([
  ["https://mcp.notion.com/mcp", "notion"],
  ["https://api.githubcopilot.com/mcp/", "githubcopilot"],
  ["https://mcp.linear.app/sse", "linear-2"],
  ["http://mcp:3000", "mcp"],
  ["http://my__wiki.lan", "mywiki"],
  ["http://[::1]:3000", "server"],
])("%s is named %s", (url, name) => {
  expect(serverName.parse(nameFor(url, ["linear"]))).toBe(name);
});
