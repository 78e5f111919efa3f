import { expect, test } from "vitest";
import { calculate } from "./arithmetic";

test.each([
  ["0.1 + 0.2", "0.3"],
  ["2 + 3 * 4 - 6 / 3", "12"],
  ["-2^2", "-4"],
  ["2^3^2", "512"],
  ["2 ** -1", "0.5"],
  ["9007199254740993 + 2", "9007199254740995"],
  ["1 / 3 * 3", "1"],
  ["17 % 5", "2"],
  ["5! + sqrt(16)", "124"],
  ["round(2.675, 2)", "2.68"],
  ["sin(pi)", "0"],
  ["log(8, 2) + max(1, 7, 3)", "10"],
  ["（１２ × ３） ÷ ４", "9"],
])("%s is %s", (expression, result) => expect(calculate(expression)).toBe(result));

test.each([
  ["1 / 0", /division by zero/],
  ["sqrt(-1)", /not a real number/],
  ["9^9^9^9", /past 1e1000/],
  ["1,000 + 1", /"," was not expected/],
  ["50% + 3", /15% as 0\.15/],
  ["2²", /was not expected/],
  ["log(100)", /ln\(x\), log10\(x\)/],
  ["constructor(1)", /is unknown/],
  ["(1 + 2", /ends too early/],
  ["(".repeat(500), /nests deeper/],
])("%s is refused", (expression, message) => expect(() => calculate(expression)).toThrow(message));
