import { Combobox } from "@base-ui/react/combobox";
import { Popover } from "@base-ui/react/popover";
import { Check } from "lucide-react";
import { useTranslations } from "next-intl";
import { type KeyboardEvent, type ReactNode, useRef, useState } from "react";
import { Notice } from "@/components/kit/controls/notice";
import { useCatalog } from "@/components/kit/state/shell-data";
import { DEMO_MODEL, splitModelId } from "@/lib/models/providers/presets";
import { useModelName } from "./model-name";

interface Props {
  anchor: HTMLElement;
  model: string | undefined;
  onChoose(model: string): unknown;
  onClose(): void;
}

export default function ModelPopup({ anchor, model, onChoose, onClose }: Props): ReactNode {
  const translate = useTranslations("models");
  const nameOf = useModelName();
  const { models = [], problems = [] } = useCatalog();
  const [query, setQuery] = useState("");

  const chosen = useRef(false);

  const words = query.toLowerCase().split(/\s+/);
  const matches = models
    // The demo model is meant for API clients, so it is listed only when it is selected or searched for.
    .filter(({ id }) => id !== DEMO_MODEL || id === model || query.trim() !== "")
    .filter(({ id, name }) => words.every((word) => `${id} ${name}`.toLowerCase().includes(word)))
    .map(({ id }) => id);
  const toolless = new Set(models.filter(({ tools }) => tools === false).map(({ id }) => id));
  // A provider may serve a model that it does not list.
  const typed = query.trim();
  const isUnlistedId = /^[a-z0-9-]+\/\S+$/.test(typed) && !matches.includes(typed);
  const ids = isUnlistedId ? [...matches, typed] : matches;

  function choose(id: string | null): void {
    // A click on an item fires both onClick and onValueChange.
    if (id && !chosen.current) onChoose(id);
    chosen.current = true;
    onClose();
  }

  // The anchor may be gone: the button that adds a model to a comparison disappears when the comparison is full.
  const finalFocus = (): HTMLElement | null => (anchor.isConnected ? anchor : document.querySelector("textarea"));

  return (
    <Popover.Root open modal onOpenChange={(open) => open || onClose()}>
      <Popover.Portal>
        <Popover.Positioner className="popup-place" anchor={anchor} align="start" sideOffset={4}>
          <Popover.Popup className="popup model-popup" aria-label={translate("choose")} finalFocus={finalFocus}>
            <Combobox.Root<string>
              inline
              open
              autoHighlight
              items={ids}
              filter={null}
              value={model ?? null}
              onValueChange={choose}
              inputValue={query}
              onInputValueChange={(text, { reason }) => reason === "input-change" && setQuery(text)}
            >
              <Combobox.Input
                className="input"
                aria-label={translate("search")}
                placeholder={translate("search")}
                onKeyDown={({ key }: KeyboardEvent) => key === "Escape" && onClose()}
              />
              <Combobox.Empty>
                <p className="hint">{translate(query.trim() ? "none" : "noneYet")}</p>
              </Combobox.Empty>
              <Combobox.List aria-label={translate("list")}>
                {(id: string) => (
                  <Combobox.Item key={id} value={id} className="option" onClick={() => choose(id)}>
                    <span className="truncated">{nameOf(id)}</span>
                    <span className="hint">
                      {toolless.has(id) && `${translate("noTools")} · `}
                      {splitModelId(id).providerId}
                    </span>
                    <Check />
                  </Combobox.Item>
                )}
              </Combobox.List>
            </Combobox.Root>
            {problems.map(({ message }) => (
              <Notice key={message} kind="error">
                {message}
              </Notice>
            ))}
          </Popover.Popup>
        </Popover.Positioner>
      </Popover.Portal>
    </Popover.Root>
  );
}
