import { useTranslations } from "next-intl";
import type { ReactNode } from "react";
import { useServerText } from "@/components/kit/api/use-server-text";
import { Notice } from "@/components/kit/controls/notice";
import type { StoredFile } from "@/lib/content/files/files";
import { ResultTable } from "./result-table";

const FIRST_NOTES = 3;

/** What was left out of a file's tables, or had to be decided. `brief` is for the composer, where room is scarce. */
export function TableNotes({ file, brief }: { file: StoredFile; brief?: boolean }): ReactNode {
  const translate = useTranslations("tables");
  const serverText = useServerText();
  const { name, tables = [], tableProblem } = file;
  const notes = tables.flatMap(({ sheet, notes }) =>
    notes.map((note) => (tables.length > 1 ? `${sheet}: ${serverText(note)}` : serverText(note))),
  );
  if (tableProblem) notes.unshift(translate("problem", { reason: serverText(tableProblem) }));
  if (notes.length === 0) return null;
  const shown = brief ? notes.slice(0, FIRST_NOTES) : notes;
  return (
    <Notice kind="info">
      {brief && <strong dir="auto">{name}</strong>}
      {shown.map((note, index) => (
        <p key={index}>{note}</p>
      ))}
      {shown.length < notes.length && <p>{translate("moreNotes", { count: notes.length - shown.length })}</p>}
    </Notice>
  );
}

/** Each of a file's tables as the model is told of it. */
export function FileTables({ file }: { file: StoredFile }): ReactNode {
  const translate = useTranslations("tables");
  return (
    <>
      {file.tables?.map(({ name, rowCount, columns, sample }) => {
        const types = columns.map(({ type, unit }) => [translate(`types.${type}`), unit].filter(Boolean).join(", "));
        const heads = columns.map((column, index) => `${column.name} (${types[index]})`);
        const label = translate("table", { name, count: rowCount });
        return (
          <section key={name} className="file-table">
            <h3 dir="auto">{label}</h3>
            <ResultTable
              label={label}
              columns={heads}
              rows={sample.map((row) => row.map((value) => String(value ?? "")))}
            />
          </section>
        );
      })}
      <TableNotes file={file} />
    </>
  );
}
