import { useFormatter, useTranslations } from "next-intl";
import type { ReactNode } from "react";
import type { WindowUse } from "@/lib/base/domain/request-record";

const shares = ["system", "tools", "history", "newest", "reserved"] as const;

export function WindowBar({ use }: { use: WindowUse }): ReactNode {
  const translate = useTranslations("inspector.window");
  const format = useFormatter();
  const { contextSize, messagesLeftOut: leftOut, messagesSummarized: summarized } = use;
  const spent = shares.filter((name) => use[name] > 0);
  const title = translate("title", { used: use.system + use.tools + use.history + use.newest, size: contextSize });
  return (
    <figure className="window">
      <figcaption>{title}</figcaption>
      <div className="bar" role="img" aria-label={title}>
        {spent.map((name) => (
          <span key={name} data-share={name} style={{ width: `${(use[name] / contextSize) * 100}%` }} />
        ))}
      </div>
      <p className="legend hint">
        {spent.map((name) => (
          <span key={name}>
            <i data-share={name} />
            {translate(name)} {format.number(use[name])}
          </span>
        ))}
      </p>
      {leftOut > 0 && <p className="hint">{translate("leftOut", { leftOut, summarized })}</p>}
    </figure>
  );
}
