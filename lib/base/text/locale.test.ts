import { expect, test } from "vitest";
import { parseZonedTime } from "./locale";

test.each([
  ["2030-01-31T09:00", "2030-01-31T08:00:00.000Z"],
  ["2030-07-31 09:00:30", "2030-07-31T07:00:30.000Z"],
  ["2030-07-31T09:00-05:00", "2030-07-31T14:00:00.000Z"],
  // The clocks go back that night, so the time comes twice; on the next date they skip it.
  ["2030-10-27T02:30", "2030-10-27T00:30:00.000Z"],
  ["2030-03-31T02:30", undefined],
  ["2030-02-30T09:00", undefined],
  ["tomorrow", undefined],
])("%s in Berlin is %s", (text, moment) => expect(parseZonedTime(text, "Europe/Berlin")?.toISOString()).toBe(moment));
