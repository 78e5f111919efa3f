import fc from "fast-check";
import { afterAll } from "vitest";
import { cleanUp } from "./programs.ts";

fc.configureGlobal({ seed: 20_261_221 });
afterAll(cleanUp);
