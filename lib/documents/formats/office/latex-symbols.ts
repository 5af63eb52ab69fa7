/** Each character followed by its command. */
const COMMANDS =
  'αalpha βbeta γgamma δdelta ϵepsilon εvarepsilon ζzeta ηeta θtheta ϑvartheta ιiota κkappa λlambda μmu µmu νnu ξxi ' +
  'πpi ϖvarpi ρrho ϱvarrho σsigma ςvarsigma τtau υupsilon ϕphi φvarphi χchi ψpsi ωomega ΓGamma ΔDelta ∆Delta ΘTheta ' +
  'ΛLambda ΞXi ΠPi ΣSigma ΥUpsilon ΦPhi ΨPsi ΩOmega ×times ÷div ±pm ∓mp ·cdot ⋅cdot ∙cdot ∘circ ≤leq ≥geq ≠neq ' +
  '≈approx ≡equiv ∼sim ≃simeq ≅cong ∝propto ≪ll ≫gg ∞infty ∂partial ∇nabla ∈in ∉notin ∋ni ⊂subset ⊃supset ' +
  '⊆subseteq ⊇supseteq ∪cup ∩cap ∖setminus ∅emptyset ∀forall ∃exists ¬neg ∧wedge ∨vee ⊕oplus ⊗otimes ⊙odot ⊥perp ' +
  '∥parallel ∠angle →rightarrow ←leftarrow ↔leftrightarrow ⇒Rightarrow ⇐Leftarrow ⇔Leftrightarrow ↦mapsto ↑uparrow ' +
  '↓downarrow …ldots ⋯cdots ⋮vdots ⋱ddots ℏhbar ℓell ℵaleph ∴therefore ∵because ∑sum ∏prod ∐coprod ∫int ∬iint ' +
  '∭iiint ∮oint ∯oiint ∰oiiint ⋃bigcup ⋂bigcap ⋀bigwedge ⋁bigvee ⨁bigoplus ⨂bigotimes ⟨langle ⟩rangle 〈langle ' +
  '〉rangle ⌊lfloor ⌋rfloor ⌈lceil ⌉rceil ‖Vert \\backslash ~sim';

const LATEX = new Map([
  ...COMMANDS.split(' ').map((entry): [string, string] => [entry[0]!, `\\${entry.slice(1)} `]),
  ...[...'{}%#$_&'].map((character): [string, string] => [character, `\\${character}`]),
  ...[...'ℝℕℤℚℂ'].map((letter): [string, string] => [letter, `\\mathbb{${letter.normalize('NFKC')}}`]),
  ...Object.entries({ '−': '-', '–': '-', '∗': '*', '′': "'", '″': "''", '°': '^{\\circ}', '\u00a0': ' ' }),
]);

/** PowerPoint stores variables as the italic letters of U+1D400 and up; they become plain ones. */
export function latexCharacters(text: string): string {
  const plain = text.replace(/[\u{1d400}-\u{1d7ff}ℎⅆⅇⅈ]/gu, (letter) => letter.normalize('NFKC'));
  return [...plain.replace(/[\u200b\u2061-\u2064]/g, '')]
    .map((character) => LATEX.get(character) ?? character)
    .join('');
}
