import { execFile } from "node:child_process";
import { rmSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { promisify } from "node:util";
import { salesCsv } from "../testing/fixtures/sales.ts";
import { Parlor } from "../testing/harness/parlor.ts";
import { temporaryFolder } from "../testing/harness/programs.ts";
import { Bystander } from "./bystander.ts";
import { judge, median, rounded } from "./report.ts";

const ROWS = 700_000;
const ROUNDS = 5;
const QUERY_ROUNDS = 5;
const QUERIES = [
  "select count(*) from sales",
  "select region, round(sum(revenue), 2) from sales group by 1 order by 1",
  "select substr(date, 1, 7), count(*) from sales where units > 100 group by 1 order by 1",
  "select customer, round(sum(revenue), 2) from sales group by 1 order by 2 desc limit 10",
];

interface Round {
  shellMs: number;
  readyMs: number;
  /** The most that Parlor's median time for a query exceeds the shell's. */
  addedMs: number;
  pauseMs: number;
}

async function timed<Value>(work: () => Promise<Value>): Promise<[ms: number, Value]> {
  const start = performance.now();
  const value = await work();
  return [performance.now() - start, value];
}

const shell = async (...values: string[]): Promise<string> => (await promisify(execFile)("sqlite3", values)).stdout;

async function measure(csv: Buffer, folder: string): Promise<Round> {
  const database = join(folder, "shell.db");
  rmSync(database, { force: true });
  const parlor = await (await Parlor.create()).start();
  const api = await parlor.client();
  const bystander = await Bystander.start(await parlor.client());
  const [shellMs] = await timed(() => shell(database, `.import --csv ${join(folder, "sales.csv")} sales`));
  let fileIds: string[] = [];
  const query = (sql: string): Promise<{ rows: unknown[][] }> => api.ok("POST", "/tables/query", { fileIds, sql });
  let readyMs = 0;
  const added: number[] = [];
  const { pauseMs } = await bystander.during(async () => {
    [readyMs] = await timed(async () => {
      fileIds = [(await api.addFile("sales.csv", csv)).id];
      await query("select * from sales limit 1");
    });
    for (const sql of QUERIES) {
      const own: number[] = [];
      const theirs: number[] = [];
      for (let round = 0; round < QUERY_ROUNDS; round++) {
        const [ms, { rows }] = await timed(() => query(sql));
        // The shell has imported text, so it needs a cast to compare numbers.
        const [baselineMs, printed] = await timed(() =>
          shell("-json", database, sql.replace("units >", "units + 0 >")),
        );
        const expected = JSON.parse(printed, (_, value) =>
          typeof value === "number" ? Number(value.toFixed(2)) : value,
        );
        if (JSON.stringify(expected.map(Object.values)) !== JSON.stringify(rows))
          throw new Error(`Answers differ: ${sql}`);
        own.push(ms);
        theirs.push(baselineMs);
      }
      added.push(median(own) - median(theirs));
    }
  });
  await Promise.all([bystander.stop(), parlor.server.stop()]);
  return { shellMs, readyMs, addedMs: Math.max(...added), pauseMs };
}

export async function benchTables(): Promise<void> {
  const version = await shell("--version").catch(() =>
    Promise.reject(new Error("This benchmark needs sqlite3 on the PATH.")),
  );
  const folder = temporaryFolder();
  const csv = Buffer.from(salesCsv(ROWS));
  writeFileSync(join(folder, "sales.csv"), csv);
  const rounds: Round[] = [];
  for (let round = 0; round < ROUNDS; round++) rounds.push(await measure(csv, folder));
  const all = (figure: keyof Round): number[] => rounds.map((round) => round[figure]);
  const listed = (figure: keyof Round): string => all(figure).map(rounded).join("; ");
  judge(
    `a CSV of ${rounded(csv.length / 1e6)} MB from upload to first answer, as a ratio to the import of sqlite3 ${version.split(" ")[0]}`,
    median(rounds.map(({ readyMs, shellMs }) => readyMs / shellMs)),
    2,
    `ms ${listed("readyMs")} against ${listed("shellMs")}`,
  );
  judge("what a query adds to its time in that shell, ms", median(all("addedMs")), 100, `rounds ${listed("addedMs")}`);
  judge(
    "the longest pause in another client's stream meanwhile, ms",
    median(all("pauseMs")),
    100,
    `rounds ${listed("pauseMs")}`,
  );
}
