/** Seeded documents of about a given number of elements. */

export function generator(seed) {
  let state = seed;
  const below = (limit) =>
    Math.floor(((state = (Math.imul(state, 1664525) + 1013904223) >>> 0) / 2 ** 32) * limit);
  const words = [
    'stable',
    'improving',
    'mild',
    'acute',
    'review',
    'dose',
    'weekly',
    'scan',
    'clear',
    'sample',
    'mean',
    'trial',
  ];
  const made = { elements: 0 };
  return {
    made,
    below,
    times: (count, make) => Array.from({ length: count }, (_, i) => make(i)).join(''),
    text: (count) => Array.from({ length: count }, () => words[below(words.length)]).join(' '),
    tag(name, content, attributes = '') {
      made.elements++;
      return `<${name}${attributes}>${content}</${name}>`;
    },
  };
}

/** Wards of 200 patients. One ward in four is cardiology, and half of all patients are of category A. */
export function hospital(elements, seed = 1) {
  const { made, below, times, text, tag } = generator(seed);
  let patients = 0;
  const treatment = (depth) => {
    const nested = () =>
      [
        () => treatment(depth + 1),
        () => tag('analysis', treatment(depth + 1)),
        () => tag('diagnosis', treatment(depth + 1)),
      ][below(3)]();
    return tag(
      'treatment',
      tag('descp', text(2)) +
        times(below(3), () => tag('result', text(4))) +
        times(depth < 3 ? below(2) + Number(depth === 0) * below(2) : 0, nested),
    );
  };
  const patient = (depth) =>
    tag(
      'patient',
      tag('pname', `patient-${++patients}`) +
        tag('categ', below(2) ? 'A' : 'B') +
        times(depth < 2 && below(3) === 0 ? 1 : 0, () => tag('parent', patient(depth + 1))) +
        tag(
          'medicalFolder',
          times(below(4), () => treatment(0)),
        ),
    );
  const group = (count) =>
    tag(
      'patients',
      times(count, () => `${patient(0)}\n`),
    );
  const wards = [];
  while (made.elements < elements) {
    const name = ['cardiology', 'oncology', 'neurology', 'surgery'][wards.length % 4];
    wards.push(tag('dept', tag('dname', name) + tag('clinical', group(40)) + group(160)));
  }
  return { xml: tag('hospital', wards.join('\n')), elements: made.elements };
}

/** Submissions for dsl-examples/review/journal.dtd. Each has two of eight reviewers. */
export function journal(elements, seed = 1) {
  const { made, below, times, text, tag } = generator(seed);
  const inline = () => tag(['italic', 'bold', 'italic', 'self-citation'][below(4)], text(2));
  const p = () => tag('p', times(below(3), () => `${text(8)} ${inline()} `) + text(8));
  const sec = (depth) =>
    tag(
      'sec',
      tag('title', text(3)) + times(1 + below(5), p) + times(depth < 2 ? below(3) : 0, () => sec(depth + 1)),
    );
  const submissions = [];
  while (made.elements < elements) {
    const n = submissions.length + 1;
    const authors = times(1 + below(4), () =>
      tag('contrib', tag('name', `author-${below(5000)}`) + tag('aff', text(3))),
    );
    const front = tag(
      'front',
      tag('article-title', text(6)) + tag('contrib-group', authors) + tag('abstract', p()),
    );
    const references = tag(
      'ref-list',
      times(20, (i) => tag('ref', text(9), ` id="r${n}-${i}"`)),
    );
    const article = tag(
      'article',
      front +
        tag(
          'body',
          times(4, () => sec(0)),
        ) +
        tag('back', tag('ack', p()) + references),
    );
    const reviews = times(2, (i) =>
      tag(
        'review',
        times(3, () => tag('comment', text(12))),
        ` reviewer="reviewer-${((n + i * 3) % 8) + 1}"`,
      ),
    );
    const stage = ['in-review', 'decided', 'in-review'][n % 3];
    submissions.push(
      tag('submission', article + reviews, ` id="s${n}" submitter="author-${below(5000)}" stage="${stage}"`),
    );
  }
  return { xml: tag('journal', submissions.join('\n')), elements: made.elements };
}
