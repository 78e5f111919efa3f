import { Combobox } from "@base-ui/react/combobox";
import { Popover } from "@base-ui/react/popover";
import { Check, Star } from "lucide-react";
import { useTranslations } from "next-intl";
import { type KeyboardEvent, type MouseEvent, type ReactNode, useRef, useState } from "react";
import { useServerText } from "@/components/kit/api/use-server-text";
import { Notice } from "@/components/kit/controls/notice";
import { useCatalog } from "@/components/kit/state/shell-data";
import { DEMO_MODEL, splitModelId } from "@/lib/models/providers/model-id";
import { ModelFacts, useFactWords } from "./model-facts";
import { groupModels, type ModelGroup } from "./model-groups";
import { useModelName } from "./model-name";
import { matchesQuery } from "./model-search";
import { useFavorites } from "./use-favorites";

interface Props {
  anchor: HTMLElement;
  model: string | undefined;
  onChoose(model: string): unknown;
  onClose(): void;
}

export default function ModelPopup({ anchor, model, onChoose, onClose }: Props): ReactNode {
  const serverText = useServerText();
  const translate = useTranslations("models");
  const nameOf = useModelName();
  const wordsOf = useFactWords();
  const { models = [], problems = [], recent = [] } = useCatalog();
  const [favorites, toggleFavorite] = useFavorites();
  // A model that is starred keeps its place until the list is opened again, so that it does not jump away.
  const [firstFavorites] = useState(favorites);
  const [query, setQuery] = useState("");
  const [pointedAt, setPointedAt] = useState(model);
  const chosen = useRef(false);

  const typed = query.trim();
  const matches = models
    // The demo model is meant for API clients, so it is listed only when it is selected or searched for.
    .filter(
      ({ id }) =>
        id !== DEMO_MODEL ||
        id === model ||
        (typed !== "" && `${id} ${nameOf(id)}`.toLowerCase().includes(typed.toLowerCase())),
    )
    .filter((each) => matchesQuery(each, `${wordsOf(each)} ${nameOf(each.id)}`, typed));
  const byId = new Map(matches.map((each) => [each.id, each]));
  const headings = { favorites: translate("favorites"), recent: translate("recent") };
  const groups = groupModels(matches, { favorites: firstFavorites, recent }, headings);
  // A provider may serve a model that it does not list.
  const isUnlistedId = /^[a-z0-9-]+\/\S+$/.test(typed) && !byId.has(typed);
  if (isUnlistedId)
    groups.push({ value: translate("unlisted", { provider: splitModelId(typed).providerId }), items: [typed] });

  function choose(id: string | null): void {
    // A click on an item fires both onClick and onValueChange.
    if (id && !chosen.current) onChoose(id);
    chosen.current = true;
    onClose();
  }

  function onStar(event: MouseEvent, id: string): void {
    event.stopPropagation();
    void toggleFavorite(id);
  }

  function renderOption(id: string): ReactNode {
    const listed = byId.get(id);
    return (
      <Combobox.Item key={id} value={id} className="option model-option" title={id} onClick={() => choose(id)}>
        <span className="model-text">
          <span className="truncated">{nameOf(id)}</span>
          {listed && id !== DEMO_MODEL && <ModelFacts model={listed} />}
        </span>
        <Check />
        {listed && (
          // For the pointer only: an option can hold no control. The keyboard has the button below the list.
          <span
            className="star"
            aria-hidden
            data-on={favorites.includes(id)}
            onClick={(event) => onStar(event, id)}
            onMouseUp={(event) => event.stopPropagation()}
          >
            <Star />
          </span>
        )}
      </Combobox.Item>
    );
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
              items={groups}
              filter={null}
              value={model ?? null}
              onValueChange={choose}
              onItemHighlighted={(id) => id && setPointedAt(id)}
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
                <p className="hint">{translate(typed ? "none" : "noneYet")}</p>
              </Combobox.Empty>
              <Combobox.List aria-label={translate("list")}>
                {({ value, items }: ModelGroup) => (
                  <Combobox.Group key={value} items={items}>
                    <Combobox.GroupLabel className="model-group hint truncated">{value}</Combobox.GroupLabel>
                    <Combobox.Collection>{renderOption}</Combobox.Collection>
                  </Combobox.Group>
                )}
              </Combobox.List>
            </Combobox.Root>
            {problems.map(({ message }) => (
              <Notice key={message} kind="error">
                {serverText(message)}
              </Notice>
            ))}
            {matches.length > 1 && (
              <footer className="hint">
                {pointedAt && byId.has(pointedAt) && (
                  <button type="button" className="link truncated" onClick={() => toggleFavorite(pointedAt)}>
                    {translate(favorites.includes(pointedAt) ? "unfavorite" : "favorite", { name: nameOf(pointedAt) })}
                  </button>
                )}
                <span className="truncated">{translate("searchHint")}</span>
              </footer>
            )}
          </Popover.Popup>
        </Popover.Positioner>
      </Popover.Portal>
    </Popover.Root>
  );
}
