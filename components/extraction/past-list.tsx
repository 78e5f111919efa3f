import Link from "next/link";
import { useLocale, useTranslations } from "next-intl";
import { type ReactNode, useState } from "react";
import { useResource } from "@/components/browser/use-resource";
import { Loaded } from "@/components/controls/loaded";
import type { Extraction } from "@/lib/extraction/read-extractions";
import type { Page } from "@/lib/storage/page";

export function PastList(): ReactNode {
  return (
    <section>
      <PastPage cursor="" />
    </section>
  );
}

function PastPage({ cursor }: { cursor: string }): ReactNode {
  const translate = useTranslations("extract");
  const time = new Intl.DateTimeFormat(useLocale(), { dateStyle: "medium", timeStyle: "short" });
  const page = useResource<Page<Extraction>>(`/v1/extractions?cursor=${cursor}`);
  const [more, setMore] = useState(false);
  return (
    <Loaded resource={page}>
      {({ items, nextCursor }) => (
        <>
          <div className="items past">
            {items.length === 0 && <p className="hint">{translate("none")}</p>}
            {items.map(({ id, title, schemaName, model, status, columns, total, createdAt }) => (
              <Link key={id} href={`/extract/${id}`} prefetch={false}>
                <span>
                  <strong dir="auto">{title}</strong>
                  <span className="hint">
                    {[schemaName, model, columns && translate("rows", { total }), time.format(new Date(createdAt))]
                      .filter(Boolean)
                      .join(" · ")}
                  </span>
                </span>
                <span className="tag" data-status={status}>
                  {translate(`statuses.${status}`)}
                </span>
              </Link>
            ))}
          </div>
          {nextCursor && more && <PastPage cursor={nextCursor} />}
          {nextCursor && !more && (
            <button className="button add" onClick={() => setMore(true)}>
              {translate("older")}
            </button>
          )}
        </>
      )}
    </Loaded>
  );
}
