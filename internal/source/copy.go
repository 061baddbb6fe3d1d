package source

// Copy hands every page to a sink.
func Copy(sink Sink, pages Pages) error {
	for page := range pages.Count() {
		if err := copyPage(sink, pages, page); err != nil {
			return err
		}
	}
	return nil
}

func copyPage(sink Sink, pages Pages, page int) error {
	info := pages.Info(page)
	if err := sink.BeginPage(info); err != nil {
		return err
	}
	for y := range info.Height {
		src, err := pages.Row(page, y)
		if err != nil {
			return err
		}
		dst, err := sink.NextRow()
		if err != nil {
			return err
		}
		for c := range dst {
			copy(dst[c], src[c])
		}
	}
	return nil
}
