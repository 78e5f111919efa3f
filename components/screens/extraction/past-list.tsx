import Link from "next/link";
import { useTranslations } from "next-intl";
import type { ReactNode } from "react";
import { usePages } from "@/components/kit/api/use-pages";
import { useTime } from "@/components/kit/browser/use-time";
import { PagedList } from "@/components/kit/controls/paged-list";

export function PastList(): ReactNode {
  const translate = useTranslations("extract");
  const time = useTime();
  const extractions = usePages("GET /v1/extractions");
  return (
    <section>
      <PagedList list={extractions} empty={translate("none")}>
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
