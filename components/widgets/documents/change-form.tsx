import { ArrowUp, X } from "lucide-react";
import { useTranslations } from "next-intl";
import { type FormEvent, type ReactNode, use, useState } from "react";
import { IconButton } from "@/components/kit/controls/icon-button";
import { BlockHostContext } from "@/components/kit/state/block-host";
import { fenced } from "@/lib/base/markdown/fenced";

interface Props {
  name: string;
  /** Empty if nothing is selected. */
  selection: string;
  onClear(): void;
}

/** Asks the model to change the document, or only what is selected in it. */
export function ChangeForm({ name, selection, onClear }: Props): ReactNode {
  const translate = useTranslations("documents");
  const host = use(BlockHostContext);
  const [wish, setWish] = useState("");
  const [hasFailed, setFailed] = useState(false);
  const label = translate(selection ? "changeSelection" : "change");

  async function submit(event: FormEvent): Promise<void> {
    event.preventDefault();
    if (!wish.trim()) return;
    const part = `${translate("askSelection", { name, wish })}\n\n${fenced(selection, "")}`;
    setWish("");
    const isSent = await host?.ask(selection ? part : translate("askChange", { name, wish }));
    setFailed(!isSent);
    if (isSent) onClear();
    else setWish(wish);
  }

  return (
    <form className="change-form" onSubmit={submit}>
      {selection && (
        <div className="row">
          <q className="truncated hint" dir="auto">
            {selection.trim().slice(0, 300)}
          </q>
          <IconButton icon={X} label={translate("clearSelection")} onClick={onClear} />
        </div>
      )}
      <div className="row">
        <input
          className="input"
          dir="auto"
          aria-label={label}
          placeholder={`${label}…`}
          value={wish}
          onChange={({ target }) => setWish(target.value)}
        />
        <IconButton icon={ArrowUp} type="submit" label={translate("askModel")} disabled={!wish.trim()} />
      </div>
      {hasFailed && (
        <p className="hint" role="alert">
          {translate("notSent")}
        </p>
      )}
    </form>
  );
}
