import { fileURLToPath } from "node:url";
import { createReaderPool } from "@/lib/content/files/parsers/reader-pool";
import { readerSlot } from "@/lib/content/files/parsers/reading";
import { createTablePool, tablePoolSlot } from "@/lib/content/typed-tables/table-pool";
import { createLocalLoader } from "@/lib/entry/boot/local-loader";
import { exportReaderSlot } from "@/lib/features/imports/read-off-thread";
import { localSlot } from "@/lib/models/local/local-runtime";
import { createSandboxes, sandboxSlot } from "@/lib/platform/sandbox";

/** Tells the process where the programs of its child processes and threads are: beside the bundle at `bundleUrl`. */
export function locateChildPrograms(bundleUrl: string): void {
  const programOf = (name: string): string => fileURLToPath(new URL(`${name}.js`, bundleUrl));
  readerSlot.set(createReaderPool(programOf("reader")));
  sandboxSlot.set(createSandboxes(programOf("sandbox")));
  tablePoolSlot.set(createTablePool());
  exportReaderSlot.set(programOf("export-reader"));
  localSlot.set(createLocalLoader(programOf("engine")));
}
