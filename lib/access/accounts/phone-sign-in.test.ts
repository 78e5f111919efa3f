import { expect, test } from "vitest";
import { originsForPhone } from "./phone-sign-in";

test.each([
  ["127.0.0.1", undefined, "http://localhost:3000", []],
  ["127.0.0.1", "http://localhost:8080", "http://localhost:8080", []],
  ["127.0.0.1", "https://chat.example.com", "http://localhost:3000", ["https://chat.example.com"]],
  ["127.0.0.1", undefined, "https://tunnel.example.com", ["https://tunnel.example.com"]],
  ["0.0.0.0", undefined, "http://127.0.0.1:3000", ["http://192.168.1.5:3000", "http://10.0.0.2:3000"]],
  ["fd00::5", undefined, null, ["http://[fd00::5]:3000"]],
])("listening on %s, with the address %s and seen as %s, a phone may try %j", (host, publicUrl, seenAs, origins) => {
  expect(originsForPhone({ host, publicUrl, port: 3000 }, seenAs, ["192.168.1.5", "10.0.0.2"])).toEqual(origins);
});
