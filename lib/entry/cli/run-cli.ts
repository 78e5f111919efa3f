import { parseArgs } from "node:util";
import { readEnvFile, readSettings } from "@/lib/base/config/read-settings";
import { AFTER_DAMAGE, isDatabaseDamage } from "@/lib/base/process/database-faults";
import { isParlorError, ParlorError } from "@/lib/base/errors/parlor-error";
import { loggable } from "@/lib/base/process/log";
import { VERSION } from "@/lib/base/process/version";
import { type Command, print, report } from "./command";

const options = {
  port: { type: "string" },
  host: { type: "string" },
  "data-dir": { type: "string" },
  user: { type: "string" },
  model: { type: "string" },
  persona: { type: "string" },
  system: { type: "string" },
  help: { type: "boolean", short: "h" },
  version: { type: "boolean", short: "v" },
} as const;

const OPTIONS_HELP = `Options:
  --port PORT     Where to listen (default 3000)
  --host HOST     The address to listen on (default 127.0.0.1)
  --data-dir DIR  The folder of the database and the secret
  --model MODEL   For ask: provider/model
  --persona NAME  For ask: a persona
  --system TEXT   For ask: instructions
  --help          Show this text
  --version       Show the version

Other settings come from the environment, or from .env in the current folder.`;

const usageOf = ({ name, operand, takesUser }: Command): string =>
  ["parlor", name, operand, takesUser && "[--user EMAIL]"].filter(Boolean).join(" ");
const misuse = (problem: string): ParlorError =>
  new ParlorError("INVALID_PARAMETER", `${problem}; "parlor --help" lists the commands and options.`);

/** Returns the exit code. Whatever goes wrong becomes one sentence on standard error. */
export async function runCli(commands: Command[], args: string[]): Promise<number> {
  try {
    await dispatch(commands, args);
    return 0;
  } catch (error) {
    if (isParlorError(error)) report(error.message);
    else
      report(
        isDatabaseDamage(error)
          ? `The database is damaged. ${AFTER_DAMAGE}`
          : `Parlor failed: ${loggable(error).message}`,
      );
    return 1;
  }
}

async function dispatch(commands: Command[], args: string[]): Promise<void> {
  const { values, positionals } = parse(args);
  if (values.version) return print(VERSION);
  if (values.help)
    return print(
      `Usage:\n${commands.map((command) => `  ${usageOf(command).padEnd(38)}${command.summary}`).join("\n")}\n\n${OPTIONS_HELP}`,
    );

  const wordsOf = ({ name }: Command): string[] => name.split(" ").filter(Boolean);
  const command = commands.find((candidate) =>
    candidate.name ? wordsOf(candidate).every((word, index) => positionals[index] === word) : positionals.length === 0,
  );
  if (!command) {
    const related = commands.filter(({ name }) => name.startsWith(`${positionals[0]} `)).map(({ name }) => `"${name}"`);
    const others = related.length > 0 ? `, but there is ${related.join(", ")}` : "";
    throw misuse(`There is no command "${positionals.slice(0, 2).join(" ")}"${others}`);
  }
  const operands = positionals.slice(wordsOf(command).length);
  const { model, persona, system } = values;
  const commandFlags = Object.entries({ model, persona, system }).filter(([, value]) => value !== undefined);
  const takesAnyOperands = command.operand?.startsWith("[");
  const expectedOperands = command.operand ? 1 : 0;
  const hasWrongOperands = !takesAnyOperands && operands.length !== expectedOperands;
  const hasUnexpectedUser = values.user !== undefined && !command.takesUser;
  const hasUnexpectedFlag = commandFlags.some(([name]) => !command.flags?.includes(name as "model"));
  if (hasWrongOperands || hasUnexpectedUser || hasUnexpectedFlag) throw misuse(`The usage is "${usageOf(command)}"`);

  const flags = { PORT: values.port, HOST: values.host, PARLOR_DATA_DIR: values["data-dir"] };
  await command.run({
    settings: readSettings(flags, process.env, readEnvFile(".env")),
    operand: operands.join(" "),
    flags: Object.fromEntries(commandFlags),
    user: values.user,
  });
}

function parse(args: string[]): ReturnType<typeof parseArgs<{ options: typeof options; allowPositionals: true }>> {
  try {
    return parseArgs({ args, options, allowPositionals: true });
  } catch (error) {
    throw misuse((error as Error).message.split(/\.\s/)[0] ?? "");
  }
}
