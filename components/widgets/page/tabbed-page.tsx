import { usePathname, useSearchParams } from "next/navigation";
import { Activity, type ReactNode, useState } from "react";
import { passFocusOn } from "@/components/kit/browser/pass-focus-on";
import { Tabs } from "@/components/kit/controls/tabs";
import { TopBar } from "./top-bar";
import "@/components/kit/controls/forms.css";
import "./settings.css";

export interface PageTab {
  id: string;
  name: string;
  /** Tabs with a group are shown in two rows: the groups, and the tabs of the current one. */
  group?: string;
  content: ReactNode;
}

/** A page with tabs. The current tab's id is in the URL as ?tab=, and defaults to the first. */
export function TabbedPage({ title, tabs }: { title: string; tabs: PageTab[] }): ReactNode {
  const path = usePathname();
  const asked = useSearchParams().get("tab");
  const shown = tabs.find(({ id }) => id === asked) ?? tabs[0];
  // A visited tab is hidden instead of unmounted, so that what was typed in it stays.
  const [visited, setVisited] = useState<string[]>([]);
  if (shown && !visited.includes(shown.id)) setVisited([...visited, shown.id]);
  const linkTo = (tab: PageTab) => ({
    href: `${path}?tab=${tab.id}`,
    name: tab.name,
    current: tab === shown,
  });
  const siblings = tabs.filter(({ group }) => group === shown?.group);
  const groups = tabs
    .filter((tab, index) => tab.group !== tabs[index - 1]?.group)
    .map((first) => ({ ...linkTo(first), name: first.group ?? "", current: first.group === shown?.group }));
  return (
    <>
      <TopBar title={shown ? `${shown.name} · ${title}` : title}>
        <h1 className="page-title">{title}</h1>
      </TopBar>
      <div className="settings" ref={passFocusOn}>
        {shown?.group && <Tabs label={title} tabs={groups} />}
        {siblings.length > 1 && (
          <Tabs label={shown?.group ?? title} minor={Boolean(shown?.group)} tabs={siblings.map(linkTo)} />
        )}
        {tabs
          .filter(({ id }) => visited.includes(id))
          .map((tab) => (
            <Activity key={tab.id} mode={tab === shown ? "visible" : "hidden"}>
              {tab.content}
            </Activity>
          ))}
      </div>
    </>
  );
}
