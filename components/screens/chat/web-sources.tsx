import type { ReactNode } from "react";
import { WEB_URL } from "@/lib/base/markdown/parser";
import { numberOfWebSource, type WebSource } from "@/lib/base/message/parts";

/** Undefined for anything that a link must not lead to. */
export function hostOf(url: string): string | undefined {
  return WEB_URL.test(url) && URL.canParse(url) ? new URL(url).hostname.replace(/^www\./, "") : undefined;
}

/** The pages that a reply cites, under their numbers. */
export function WebSourceList({ sources }: { sources: WebSource[] }): ReactNode {
  return (
    <ol className="web-sources">
      {sources.map((source, index) => {
        const { url, title } = source;
        const host = hostOf(url);
        return (
          <li key={index} value={numberOfWebSource(source, index)}>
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
