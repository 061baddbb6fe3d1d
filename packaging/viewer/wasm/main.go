//go:build js && wasm

// Command wasm is the viewer's decoder. It gives JavaScript two functions, which
// each take a request of {file, dictionary, page} and return an object.
package main

import (
	"bytes"
	"context"
	"errors"
	"slices"
	"strings"
	"syscall/js"

	"github.com/mdlz/mdlz/codec"
)

type reply = map[string]any

func main() {
	js.Global().Set("mdlz", reply{"show": export(show), "restore": export(restore)})
	select {}
}

func export(do func(context.Context, *codec.File, int) (reply, error)) js.Func {
	return js.FuncOf(func(_ js.Value, args []js.Value) any {
		r, err := serve(args[0], do)
		if err != nil {
			_, missing := errors.AsType[*codec.MissingDictionaryError](err)
			return reply{"error": err.Error(), "needsDictionary": missing}
		}
		return r
	})
}

func serve(request js.Value, do func(context.Context, *codec.File, int) (reply, error)) (r reply, err error) {
	var o codec.Options
	if dictionary := request.Get("dictionary"); dictionary.Truthy() {
		if o.Dictionary, err = codec.ReadDictionary(fromJS(dictionary)); err != nil {
			return nil, err
		}
	}
	ctx := context.Background()
	file, err := codec.Open(ctx, fromJS(request.Get("file")), &o)
	if err != nil {
		return nil, err
	}
	defer func() { _ = file.Close() }()
	return do(ctx, file, request.Get("page").Int())
}

// show returns one page as a PNG file, so that the browser applies its profile.
// Page zero is the main one.
func show(ctx context.Context, file *codec.File, page int) (reply, error) {
	var picture bytes.Buffer
	info, err := file.Info(ctx)
	if err != nil {
		damage, _, salvageErr := file.Salvage(ctx, &picture, codec.PNG, codec.Part{Page: page})
		if salvageErr != nil || damage == nil {
			return nil, err
		}
		return reply{"picture": toJS(&picture), "damage": damage.Error()}, nil
	}
	r := reply{"pages": len(info.Pages), "exact": info.Exact, "source": string(info.Source), "sha256": info.Hash.String()}
	if page == 0 {
		page = 1 + max(slices.IndexFunc(info.Pages, func(p codec.PageInfo) bool { return !p.Preview }), 0)
	}
	switch r["page"] = page; {
	case len(info.Pages) == 0:
		// Browsers can show much of what is only stored, such as GIF and WebP.
		err = file.Decompress(ctx, &picture)
	case page <= len(info.Pages) && info.Pages[page-1].Stored != "":
		r["stored"] = info.Pages[page-1].Stored
	default:
		var dropped []string
		dropped, err = file.Convert(ctx, &picture, codec.PNG, codec.Part{Page: page})
		if i := slices.IndexFunc(dropped, func(s string) bool { return strings.Contains(s, "mapped") }); i >= 0 {
			r["mapping"] = dropped[i]
		}
	}
	r["picture"] = toJS(&picture)
	return r, err
}

func restore(ctx context.Context, file *codec.File, _ int) (reply, error) {
	var original bytes.Buffer
	err := file.Decompress(ctx, &original)
	return reply{"original": toJS(&original)}, err
}

func fromJS(array js.Value) *bytes.Reader {
	data := make([]byte, array.Length())
	js.CopyBytesToGo(data, array)
	return bytes.NewReader(data)
}

func toJS(b *bytes.Buffer) js.Value {
	array := js.Global().Get("Uint8Array").New(b.Len())
	js.CopyBytesToJS(array, b.Bytes())
	return array
}
