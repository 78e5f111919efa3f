import { Plus, Trash } from "lucide-react";
import { useTranslations } from "next-intl";
import { type ReactNode, useState } from "react";
import { IconButton } from "./icon-button";

interface Props<Item> {
  items: Item[];
  blank: Item;
  addLabel: string;
  onChange(items: Item[]): void;
  children(item: Item, change: (fields: Partial<Item>) => void): ReactNode;
}

/** A list of like entries in a form, to add to and take from. */
export function Rows<Item>({ items, blank, addLabel, onChange, children }: Props<Item>): ReactNode {
  const translate = useTranslations("app");
  // Fields that hold their own text must start afresh when the rows move up.
  const [removals, setRemovals] = useState(0);
  function remove(index: number): void {
    setRemovals(removals + 1);
    onChange(items.toSpliced(index, 1));
  }
  return (
    <>
      {items.map((item, index) => (
        <div key={`${removals} ${index}`} className="entry">
          <div>{children(item, (fields) => onChange(items.with(index, { ...item, ...fields })))}</div>
          <IconButton icon={Trash} label={translate("remove")} onClick={() => remove(index)} />
        </div>
      ))}
      <button type="button" className="button add" onClick={() => onChange([...items, blank])}>
        <Plus />
        {addLabel}
      </button>
    </>
  );
}
