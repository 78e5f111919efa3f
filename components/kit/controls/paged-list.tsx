import { useTranslations } from "next-intl";
import type { ReactNode } from "react";
import type { Pages } from "@/components/kit/api/use-pages";
import { Loaded } from "./loaded";
import "./forms.css";

interface Props<Item> {
  list: Pages<Item>;
  /** The text to show when the list has no items. */
  empty: string;
  /** Renders one item, which needs its own `key`. */
  children(item: Item): ReactNode;
}

/** A list of the API, a page at a time. */
export function PagedList<Item>({ list, empty, children }: Props<Item>): ReactNode {
  const translate = useTranslations("app");
  return (
    <Loaded resource={list}>
      {(items) => (
        <>
          <div className="items">
            {items.length === 0 && <p className="hint">{empty}</p>}
            {items.map(children)}
          </div>
          {list.showMore && (
            <button type="button" className="button add" onClick={list.showMore}>
              {translate("older")}
            </button>
          )}
        </>
      )}
    </Loaded>
  );
}
