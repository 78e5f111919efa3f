import type { Settings } from "@/lib/base/config/settings";

export interface Invocation {
  settings: Settings;
  operand: string;
  user: string | undefined;
  /** The values of the command's own flags. */
  flags: Record<string, string | undefined>;
}

export interface Command {
  /** The words that name it. None for the default command. */
  name: string;
  /** In brackets, it may be left out or be several words. */
  operand?: string;
  flags?: ("model" | "persona" | "system")[];
  takesUser?: boolean;
  summary: string;
  run(invocation: Invocation): Promise<void>;
}

export const print = (line: string): void => void process.stdout.write(`${line}\n`);
export const report = (line: string): void => void process.stderr.write(`${line}\n`);

/** Reports at most one line a second, and any that is `important`. */
export function progressReporter(): (line: string, important?: boolean) => void {
  let reportedAt = Date.now();
  return (line, important) => {
    if (!important && Date.now() - reportedAt < 1000) return;
    reportedAt = Date.now();
    report(line);
  };
}
