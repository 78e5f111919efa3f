import { Program } from "../testing/harness/programs.ts";

export const NEXT = "node_modules/next/dist/bin/next";

export const buildNext = (folder: string): Promise<string> =>
  new Program(process.execPath, [NEXT, "build", folder], {
    env: { ...process.env, NEXT_TELEMETRY_DISABLED: "1" },
  }).output();
