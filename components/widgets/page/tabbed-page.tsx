import { usePathname, useSearchParams } from "next/navigation";
import { Activity, type ReactNode, useState } from "react";
import { passFocusOn } from "@/components/kit/browser/pass-focus-on";
import { Tabs } from "@/components/kit/controls/tabs";
import { TopBar } from "./top-bar";
import "@/components/kit/controls/forms.css";
import "./settings.css";

/** A page with tabs. The current tab's id is in the URL as ?tab=, and defaults to the first. */
export function TabbedPage({
  title,
  tabs,
}: {
  title: string;
  tabs: { id: string; name: string; content: ReactNode }[];
}): ReactNode {
  const path = usePathname();
  const asked = useSearchParams().get("tab");
  const shown = tabs.find(({ id }) => id === asked) ?? tabs[0];
  // A visited tab is hidden instead of unmounted, so that what was typed in it stays.
  const [visited, setVisited] = useState<string[]>([]);
  if (shown && !visited.includes(shown.id)) setVisited([...visited, shown.id]);
  return (
    <>
      <TopBar title={title}>
        <h1 className="page-title">{title}</h1>
      </TopBar>
      <div className="settings" ref={passFocusOn}>
        <Tabs
          label={title}
          tabs={tabs.map((tab) => ({ href: `${path}?tab=${tab.id}`, name: tab.name, current: tab === shown }))}
        />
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
