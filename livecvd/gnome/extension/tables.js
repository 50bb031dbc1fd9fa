// The tables that livecvd has sent, and where each belongs.

import {checkedBox, moved, overlap} from './boxes.js';
import {windows} from './desktop.js';
import {textOf} from './files.js';
import {newPipeline, newShader, newTexture, setUniform} from './graphics.js';

const MOST_SIZE = 65, MOST_TABLES = 32, MOST_BOXES = 64;
const SHADER = newShader(textOf('table.glsl'));

export class Tables {
    /** Throws at anything amiss. livecvd/gnome/painting.py describes the message. */
    constructor({tables, areas}, payload, old) {
        if (tables.length > MOST_TABLES || areas.length > MOST_BOXES)
            throw new Error('there are too many tables or boxes');
        let used = 0;
        this._pipelines = tables.map(({size, kept}) => {
            if (kept !== undefined)
                return numbered(old?._pipelines, kept);
            if (!Number.isInteger(size) || size < 2 || size > MOST_SIZE)
                throw new Error(`a table's size must be from 2 to ${MOST_SIZE}`);
            const bytes = payload.subarray(used, used += 4 * size ** 3);
            if (used > payload.length)
                throw new Error('a table is cut short');
            const texture = newTexture(size * size, size, bytes);
            const pipeline = newPipeline([texture, texture], SHADER); // the filter sets layer 0
            setUniform(pipeline, 'size', size);
            return pipeline;
        });
        if (used < payload.length)
            throw new Error('a table is longer than its size');
        this._ground = numbered(this._pipelines, 0);
        this._areas = areas.map(({window, box, table}) =>
            ({window, box: box && checkedBox(box), pipeline: numbered(this._pipelines, table)}));
    }

    /** Boxes and their pipelines, from back to front, for the windows where they are now. */
    *over(area) {
        yield [area, this._ground];
        yield* this._picturesIn(null, [0, 0, Infinity, Infinity]);
        for (const {id, owner, box} of windows()) {
            const whole = key => this._areas.find(entry => entry.window === key && !entry.box);
            yield [box, (whole(id) ?? whole(owner))?.pipeline ?? this._ground];
            yield* this._picturesIn(id, box);
        }
    }

    *_picturesIn(id, frame) {
        for (const {window, box, pipeline} of this._areas) {
            if (window === id && box)
                yield [overlap(moved(box, frame[0], frame[1]), frame), pipeline];
        }
    }
}

function numbered(pipelines, index) {
    if (!Number.isInteger(index) || !pipelines?.[index])
        throw new Error('there is no such table');
    return pipelines[index];
}
