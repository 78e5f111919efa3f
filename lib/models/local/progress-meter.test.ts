import { expect, test } from "vitest";
import { ProgressMeter } from "./progress-meter";

test("the time left follows the recent speed, and leaves out what an earlier attempt fetched", () => {
  const meter = new ProgressMeter();
  expect(meter.secondsLeft(500, 1000, 0)).toBeNull();
  expect(meter.secondsLeft(600, 1000, 1000)).toBe(4);
  expect(meter.secondsLeft(600, 1000, 20_000)).toBeNull();
  expect(meter.secondsLeft(610, 1000, 21_000)).toBe(39);
});
