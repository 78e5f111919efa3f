import type { Settings } from "@/lib/base/config/settings";

/** The parsed command line that a command is run with. */
export interface Invocation {
  settings: Settings;
  /** The words after the command's name, joined with spaces. Empty if there are none. */
  operand: string;
  /** The email address given with --user. Without it, a command acts for the owner. */
  user: string | undefined;
  /** The values of the command's own flags. */
  flags: Record<string, string | undefined>;
}

/** One subcommand of `parlor`, and what it accepts. Any other operand or flag is refused before `run`. */
export interface Command {
  /** The words that select the command, such as "key create". Empty for the default command. */
  name: string;
  /** The operand's name in the usage text. "FILE" requires exactly one word, and "[PROMPT]" takes any number. */
  operand?: string;
  flags?: ("model" | "persona" | "system")[];
  /** Whether --user is accepted. */
  takesUser?: boolean;
  /** The command's line in --help. */
  summary: string;
  /** If this rejects, the error's message goes to standard error and the exit code is 1. */
  run(invocation: Invocation): Promise<void>;
}

export const print = (line: string): void => void process.stdout.write(`${line}\n`);
export const report = (line: string): void => void process.stderr.write(`${line}\n`);

/** Returns a `report` that prints at most one line a second, but always prints a line that is `important`. */
export function progressReporter(): (line: string, important?: boolean) => void {
  let reportedAt = Date.now();
  return (line, important) => {
    if (!important && Date.now() - reportedAt < 1000) return;
    reportedAt = Date.now();
    report(line);
  };
}
