## Stands in for the editor's importer, which makes the mipmaps that a picture's import settings ask for.
extends ResourceFormatLoader


func run() -> void:
	ResourceLoader.add_resource_format_loader(self, true)


func _recognize_path(path: String, _type: StringName) -> bool:
	return path.ends_with(".png")


func _load(path: String, _original: String, _threads: bool, _cache: int) -> Variant:
	var settings := ConfigFile.new()
	settings.load(path + ".import")
	var picture := Image.new()
	picture.load_png_from_buffer(FileAccess.get_file_as_bytes(path))
	if settings.get_value("params", "mipmaps/generate"):
		picture.generate_mipmaps()
	return ImageTexture.create_from_image(picture)
