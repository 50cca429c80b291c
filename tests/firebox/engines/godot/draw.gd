## Draws every material under res://made over black, and prints each picture.
extends Node

const SIZE := Vector2i(64, 48)


func _ready() -> void:
	load("res://importer.gd").new().run()
	print("Drawing starts.")
	var views := {}
	for folder in DirAccess.get_directories_at("res://made"):
		views[folder] = show_material(load("res://made/%s/case.tres" % folder))
	await RenderingServer.frame_post_draw
	await RenderingServer.frame_post_draw
	for folder: String in views:
		var picture: Image = views[folder].get_texture().get_image()
		picture.convert(Image.FORMAT_RGB8)
		print("PNG:%s %s " % [folder, Marshalls.raw_to_base64(picture.save_png_to_buffer())])
	print("All are drawn.")


func show_material(material: ShaderMaterial) -> SubViewport:
	var view := SubViewport.new()
	view.size = SIZE
	view.own_world_3d = true
	view.render_target_update_mode = SubViewport.UPDATE_ALWAYS
	add_child(view)
	if material.shader.get_mode() == Shader.MODE_CANVAS_ITEM:
		var rectangle := ColorRect.new()
		rectangle.size = SIZE
		rectangle.material = material
		view.add_child(rectangle)
		return view
	var quad := MeshInstance3D.new()
	quad.mesh = QuadMesh.new()
	quad.material_override = material
	quad.position.z = -1.0
	quad.scale.x = SIZE.aspect()
	view.add_child(quad)
	var camera := Camera3D.new()
	camera.set_orthogonal(1.0, 0.5, 2.0)
	view.add_child(camera)
	return view
