import type { ReactNode } from "react";
import { WEB_URL } from "@/lib/base/markdown/parser";
import type { WebSource } from "@/lib/base/message/parts";

/** The pages that a reply cites, under their numbers. */
export function WebSourceList({ sources }: { sources: WebSource[] }): ReactNode {
  return (
    <ol className="web-sources">
      {sources.map(({ url, title }, index) => {
        const host = WEB_URL.test(url) && URL.canParse(url) ? new URL(url).hostname.replace(/^www\./, "") : undefined;
        return (
          <li key={index}>
            {host ? (
              <a href={url} target="_blank" rel="noopener noreferrer" dir="auto">
                {title}
              </a>
            ) : (
              title
            )}
            {host && !title.endsWith(host) && <span className="hint"> {host}</span>}
          </li>
        );
      })}
    </ol>
  );
}
