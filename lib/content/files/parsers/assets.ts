import { readFileSync } from "node:fs";
import type sources from "./asset-sources.json";

/** One of the files that the build copies from a package to beside the reader's program. */
export const readAsset = (name: keyof typeof sources): Buffer =>
  readFileSync(new URL(`assets/${name}`, import.meta.url));
