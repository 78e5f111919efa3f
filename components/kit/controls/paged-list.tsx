import { useTranslations } from "next-intl";
import { type ReactNode, useState } from "react";
import { usePolled } from "@/components/kit/browser/use-polled";
import type { Page } from "@/lib/platform/storage/page";
import { Loaded } from "./loaded";
import "./forms.css";

interface Props<Item> {
  /** With a query, which may be empty. */
  path: `${string}?${string}`;
  empty: string;
  /** How soon a page is read again. Left out: only when `revision` changes. */
  pauseOf?(items: Item[]): number | false;
  revision?: unknown;
  children(item: Item): ReactNode;
}

/** A list of the API, a page at a time. */
export function PagedList<Item>({ cursor = "", ...props }: Props<Item> & { cursor?: string }): ReactNode {
  const { path, empty, pauseOf, revision, children } = props;
  const translate = useTranslations("app");
  const page = usePolled<Page<Item>>(`${path}&cursor=${cursor}`, ({ items }) => pauseOf?.(items) ?? false, revision);
  const [more, setMore] = useState(false);
  return (
    <Loaded resource={page}>
      {({ items, nextCursor }) => (
        <>
          <div className="items">
            {items.length === 0 && <p className="hint">{empty}</p>}
            {items.map(children)}
          </div>
          {nextCursor && more && <PagedList {...props} cursor={nextCursor} />}
          {nextCursor && !more && (
            <button type="button" className="button add" onClick={() => setMore(true)}>
              {translate("older")}
            </button>
          )}
        </>
      )}
    </Loaded>
  );
}
