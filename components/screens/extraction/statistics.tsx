import { useLocale, useTranslations } from "next-intl";
import type { ReactNode } from "react";
import { useApi } from "@/components/kit/api/use-api";
import { useServerText } from "@/components/kit/api/use-server-text";
import { Loaded } from "@/components/kit/controls/loaded";
import type { Statistic } from "@/lib/features/extraction/read-extractions";

const SHOWN_ERRORS = 5;
const SHADES = 4;

export function Statistics(): ReactNode {
  const translate = useTranslations("extract");
  const statistics = useApi("GET /v1/extractions/statistics", { query: { limit: 100 } });
  return (
    <section>
      <p className="hint">{translate("statisticsHint")}</p>
      <Loaded resource={statistics}>
        {({ items }) =>
          items.length > 0 ? (
            items.map((statistic, index) => <Chart key={index} statistic={statistic} />)
          ) : (
            <div className="items">
              <p className="hint">{translate("none")}</p>
            </div>
          )
        }
      </Loaded>
    </section>
  );
}

function Chart({ statistic: { schemaName, model, succeededAt, failed, errors } }: { statistic: Statistic }): ReactNode {
  const serverText = useServerText();
  const translate = useTranslations("extract");
  const percent = new Intl.NumberFormat(useLocale(), { style: "percent", maximumFractionDigits: 1 });
  const total = succeededAt.reduce((sum, count) => sum + count, failed);
  const shares = [
    ...succeededAt.map((count, index) => ({
      count,
      shade: Math.min(index + 1, SHADES),
      name: translate("attempt", { attempt: index + 1 }),
    })),
    { count: failed, shade: "failed", name: translate("statuses.failed") },
  ].filter(({ count }) => count > 0);
  return (
    <figure className="provider chart" aria-label={`${schemaName} · ${model}`}>
      <figcaption className="row spread wrap">
        <span>
          <strong>{schemaName}</strong> <span className="hint">{model}</span>
        </span>
        <span className="hint">{translate("texts", { total })}</span>
      </figcaption>
      <div className="bar" aria-hidden>
        {shares.map(({ count, shade, name }) => (
          <span key={name} data-shade={shade} style={{ flexGrow: count }} />
        ))}
      </div>
      <ul className="legend">
        {shares.map(({ count, shade, name }) => (
          <li key={name}>
            <span data-shade={shade} />
            {name} <strong>{percent.format(count / total)}</strong>
          </li>
        ))}
      </ul>
      {errors.length > 0 && (
        <ul className="findings" aria-label={translate("commonErrors")}>
          {errors.slice(0, SHOWN_ERRORS).map(([error, count]) => (
            <li key={error}>
              <span className="tag">{count} ×</span> {serverText(error)}
            </li>
          ))}
        </ul>
      )}
    </figure>
  );
}
