import Link from "next/link";
import { useTranslations } from "next-intl";
import type { ReactNode } from "react";
import { useTime } from "@/components/kit/browser/use-time";
import { PagedList } from "@/components/kit/controls/paged-list";
import type { Extraction } from "@/lib/features/extraction/read-extractions";

export function PastList(): ReactNode {
  const translate = useTranslations("extract");
  const time = useTime();
  return (
    <section>
      <PagedList<Extraction> path="/v1/extractions?" empty={translate("none")}>
        {({ id, title, schemaName, model, status, columns, total, createdAt }) => (
          <Link key={id} className="opens" href={`/extract/${id}`} prefetch={false}>
            <span>
              <strong dir="auto">{title}</strong>
              <span className="hint">
                {[schemaName, model, columns && translate("rows", { total }), time(createdAt)]
                  .filter(Boolean)
                  .join(" · ")}
              </span>
            </span>
            <span className="tag" data-status={status}>
              {translate(`statuses.${status}`)}
            </span>
          </Link>
        )}
      </PagedList>
    </section>
  );
}
