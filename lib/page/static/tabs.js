import { element } from './dom.js';

/** Fills a tab list and returns the function that marks a view as selected. Arrows move; Enter or Space opens. */
export function createTabs(list, views, onChoose) {
  const tabs = views.map((view) =>
    element('button', { type: 'button', role: 'tab', onclick: () => onChoose(view) }, view.label),
  );
  list.replaceChildren(...tabs);
  list.onkeydown = (event) => {
    const at = tabs.indexOf(event.target);
    const next = { ArrowLeft: at - 1, ArrowRight: (at + 1) % tabs.length, Home: 0, End: -1 }[event.key];
    if (next === undefined) return;
    event.preventDefault();
    tabs.at(next).focus();
  };
  return (selected) => {
    for (const [index, tab] of tabs.entries()) {
      tab.ariaSelected = String(views[index] === selected);
      tab.tabIndex = views[index] === selected ? 0 : -1;
    }
  };
}
