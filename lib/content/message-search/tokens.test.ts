import { expect, test } from "vitest";
import { tokensOf } from "./tokens";

test("a text has the tokens that the first release stored for it", () => {
  expect(tokensOf({ userId: "a", workspaceId: "b" }, "ab a1 aé_ 中*文 😀", "index")).toEqual([
    -754199719, 88977100, 691266031, -63136502, -662402439, 1860656758, 1540496223, -660692075, -1662777969, -44414447,
  ]);
});
