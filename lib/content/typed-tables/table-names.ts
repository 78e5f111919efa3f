import type { TableFacts } from "@/lib/base/domain/file";

export const quoteName = (name: string): string => `"${name.replaceAll('"', '""')}"`;

/** A file's name without its extension. SQLite keeps names that begin with sqlite_ to itself. */
export const stemOf = (fileName: string): string =>
  (fileName.replace(/\.\w+$/, "") || "table").replace(/^sqlite_/i, "_$&");

/** The name of a file's table at `index`. */
export const tableName = (stem: string, index: number, sheet = ""): string => (index === 0 ? stem : `${stem}_${sheet}`);

/** A stem for each file, such that no two tables have one name. A later file never changes an earlier one's. */
export function distinctStems(files: { name: string; tables: TableFacts[] }[]): string[] {
  const taken = new Set<string>();
  return files.map(({ name, tables }) => {
    const namesWith = (stem: string): string[] =>
      tables.map(({ sheet }, index) => tableName(stem, index, sheet).toLowerCase());
    let stem = stemOf(name);
    for (let count = 2; namesWith(stem).some((each) => taken.has(each)); count++) stem = `${stemOf(name)}_${count}`;
    for (const each of namesWith(stem)) taken.add(each);
    return stem;
  });
}
