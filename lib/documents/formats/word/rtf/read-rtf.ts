import {
  lazyPicture,
  pictureSpan,
  plainText,
  setApart,
  type Block,
  type Metadata,
  type Picture,
} from '../../../model/index.js';
import type { BlockResult } from '../../../types.js';
import { bitmapFile } from '../../office/art-pictures.js';
import { Margins, PAGE_NUMBER, WARNINGS } from '../../office/margins.js';
import { equationSpans } from '../../office/omml.js';
import { fieldLink, isPageNumberField, unstoredResult } from '../fields.js';
import { shiftOf } from '../shift.js';
import { RtfFlow } from './flow.js';
import { formValue } from './form.js';
import { RtfHeader } from './header.js';
import { mathElements } from './math.js';
import { controlIn, destinationOf, groupsIn, isControl, parseRtf, type Control, type RtfGroup } from './parse.js';
import { INITIAL_STATE, stateChange, type State } from './state.js';

// prettier-ignore
const CHARACTERS = new Map(Object.entries({
  line: '\n', tab: '\t', emdash: '—', endash: '–', bullet: '•', lquote: '‘', rquote: '’', ldblquote: '“', rdblquote: '”',
  emspace: ' ', enspace: ' ', '~': '\u00a0', _: '-', zwj: '\u200d', zwnj: '\u200c',
}));
const SKIPPED =
  /^(fonttbl|colortbl|stylesheet|info|listtable|listoverridetable|nonshppict|nonesttables|shprslt|sp|xe|tc|pn)$/;
const READ_THROUGH = /^(shppict|shpinst|do|ud|fldrslt|shpgrp)$/;

function embeddedPicture(picture: RtfGroup): Picture {
  const digits = picture.filter((node) => typeof node === 'string');
  const isBitmap = controlIn(picture, 'dibitmap');
  return lazyPicture(() => {
    const bytes = Buffer.from(digits.join('').replace(/\s/g, ''), 'hex');
    return isBitmap ? bitmapFile(bytes) : bytes;
  });
}

class RtfReading {
  readonly margins = new Margins();
  private commentAuthor = '';

  constructor(private readonly header: RtfHeader) {}

  /** A group as a flow of its own: the document, a note, a header or a text box. */
  blocksOf(group: RtfGroup, outer: State): Block[] {
    const flow = new RtfFlow();
    const { substitutes, isRunningText } = outer;
    flow.finishParagraph(this.walk(group, { ...INITIAL_STATE, substitutes, isRunningText }, flow), false);
    return flow.finish();
  }

  metadataOf(root: RtfGroup): Metadata {
    const [info] = groupsIn(root, 'info');
    // A name that the code page cannot hold is stored twice, the second time in Unicode.
    const holders = [...groupsIn(info, 'upr').flatMap((pair) => groupsIn(pair, 'ud')), info];
    const text = (name: string): string =>
      this.textOf(holders.flatMap((holder) => groupsIn(holder, name))[0], INITIAL_STATE);
    const [time = []] = groupsIn(info, 'creatim');
    const [year, month, day, hour, minute] = ['yr', 'mo', 'dy', 'hr', 'min'].map((word) =>
      String(controlIn(time, word)?.value ?? 0).padStart(2, '0'),
    );
    return { title: text('title'), author: text('author'), created: `${year}-${month}-${day}T${hour}:${minute}:00` };
  }

  private textOf(group: RtfGroup | undefined, state: State): string {
    const flow = new RtfFlow();
    this.walk(group ?? [], { ...state, hidden: false }, flow);
    return plainText(flow.spans);
  }

  private walk(group: RtfGroup, outer: State, flow: RtfFlow): State {
    const state = { ...outer };
    let toSkip = 0;
    for (const node of group) {
      if (typeof node === 'string') this.add(this.header.decode(node.slice(toSkip), state.font), state, flow);
      else if (isControl(node)) this.control(node, state, flow);
      else this.group(node, state, flow);
      toSkip = isControl(node) && node.word === 'u' ? state.substitutes : 0;
    }
    return state;
  }

  private add(text: string, state: State, flow: RtfFlow): void {
    if (state.deleted) return;
    if (!state.hidden) flow.spans.push({ ...state.style, shifted: shiftOf(state.rise, state.size), text });
    else if (text.trim()) this.margins.warnings.add(WARNINGS.hiddenText);
  }

  private control(control: Control, state: State, flow: RtfFlow): void {
    const { word, value = 0 } = control;
    Object.assign(state, stateChange(control, state, this.header));
    if (word === 'u') this.add(this.header.inFont(String.fromCharCode(value), state.font), state, flow);
    else if (CHARACTERS.has(word)) this.add(CHARACTERS.get(word)!, state, flow);
    else if (word === 'chpgn' && state.isRunningText) this.add(PAGE_NUMBER, state, flow);
    else if (word === 'cell' || (!state.deleted && (word === 'par' || word === 'sect' || word === 'page'))) {
      flow.listMark &&= this.header.inListFont(flow.listMark, state.list, state.listLevel);
      flow.finishParagraph(state, state.inTable || word === 'cell');
    }
    flow.tableWord(word, value);
  }

  private field(field: RtfGroup, state: State, flow: RtfFlow): void {
    const [code] = groupsIn(field, 'fldinst');
    const instruction = this.textOf(code, state);
    if (state.isRunningText && isPageNumberField(instruction)) return this.add(PAGE_NUMBER, state, flow);
    const [form] = groupsIn(code?.flat(), 'formfield').concat(groupsIn(code, 'formfield'));
    if (form)
      this.add(
        formValue(form, (entry) => this.textOf(entry, state)),
        state,
        flow,
      );
    const [before, count] = [flow.spans, flow.spans.length];
    this.walk(field, { ...state, style: { ...state.style, link: fieldLink(instruction) ?? state.style.link } }, flow);
    if (flow.spans !== before || !before.slice(count).every(({ text, kind }) => !text && !kind)) return;
    for (const span of unstoredResult(instruction, this.margins.warnings)) {
      this.add(span.text, { ...state, style: { ...state.style, ...span } }, flow);
    }
  }

  private picture(picture: RtfGroup, state: State, flow: RtfFlow): void {
    const description = groupsIn(groupsIn(picture, 'picprop')[0], 'sp').find(
      (property) => this.textOf(groupsIn(property, 'sn')[0], state) === 'wzDescription',
    );
    flow.spans.push(
      ...setApart(pictureSpan(this.textOf(groupsIn(description, 'sv')[0], state), embeddedPicture(picture))),
    );
  }

  /** Reads a group that holds something other than running text, and says whether it was one. */
  private aside(word: string, group: RtfGroup, state: State, flow: RtfFlow): boolean {
    const { margins } = this;
    if (word === 'footnote') {
      flow.spans.push(margins[controlIn(group, 'ftnalt') ? 'endnote' : 'footnote'](this.blocksOf(group, state)));
    } else if (word === 'atnauthor') this.commentAuthor = this.textOf(group, state);
    else if (word === 'annotation')
      flow.spans.push(margins.comment({ author: this.commentAuthor, blocks: this.blocksOf(group, state) }));
    else if (word === 'shptxt' || word === 'dptxbxtext') flow.anchored.push(...this.blocksOf(group, state));
    else if (word === 'pict') this.picture(group, state, flow);
    else if (word === 'objdata') margins.warnings.add(WARNINGS.embeddedObject);
    else if (/^(header|footer)[lrf]?$/.test(word)) {
      const blocks = this.blocksOf(group, { ...state, isRunningText: true });
      margins.runningText(word.startsWith('header') ? 'Header' : 'Footer', blocks);
    } else if (word === 'mmath') {
      const equations = mathElements(group, (run) => this.textOf(run, state)).flatMap(equationSpans);
      if (equations.length === 0) margins.warnings.add(WARNINGS.equation);
      flow.spans.push(...equations);
    } else return false;
    return true;
  }

  private group(group: RtfGroup, state: State, flow: RtfFlow): void {
    const word = destinationOf(group);
    if (SKIPPED.test(word) || (!state.deleted && this.aside(word, group, state, flow))) return;
    if (word === 'field') this.field(group, state, flow);
    else if (word === 'upr') this.walk(groupsIn(group, 'ud'), state, flow);
    else if (word === 'listtext' || word === 'pntext') {
      flow.listMark = this.textOf(group, state).trim() || flow.listMark;
    } else if (word === 'nesttableprops') {
      flow.endInnerRow();
    } else if (word === 'pict' || word === 'footnote') return;
    else if (!controlIn(group.slice(0, 1), '*') || READ_THROUGH.test(word)) this.walk(group, state, flow);
  }
}

export function readRtf(bytes: Buffer): BlockResult {
  const { root, isComplete } = parseRtf(bytes);
  const reading = new RtfReading(new RtfHeader(root));
  if (!isComplete) reading.margins.warnings.add(WARNINGS.cutShort);
  return { ...reading.margins.around(reading.blocksOf(root, INITIAL_STATE)), metadata: reading.metadataOf(root) };
}
