import { report } from "@/lib/entry/cli/command";

/** Resolves at the first SIGTERM or Ctrl+C. A terminal sends Ctrl+C to npm too, which passes it on, so only a later signal counts as a second one. */
export function awaitSignal(graceMs: number): Promise<void> {
  return new Promise((resolve) => {
    let firstAt: number | undefined;
    function onSignal(signal: NodeJS.Signals): void {
      const isSecond = firstAt !== undefined && Date.now() - firstAt > 1000;
      if (isSecond && signal === "SIGINT") process.exit(130);
      if (firstAt === undefined)
        report(`Stopping. Replies under way have ${graceMs / 1000} s to finish; Ctrl+C stops at once.`);
      firstAt ??= Date.now();
      resolve();
    }
    process.on("SIGTERM", onSignal).on("SIGINT", onSignal);
  });
}
